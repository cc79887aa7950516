; Installs for the current user, without admin rights. installers.py defines Version, Folder and Icon.
#define Window "{app}\routeswarm-window.exe"

[Setup]
; An upgrade finds the earlier install by AppId: it must never change.
AppId=RouteSwarm
AppName=RouteSwarm
AppVersion={#Version}
PrivilegesRequired=lowest
DefaultDirName={autopf}\RouteSwarm
DisableProgramGroupPage=yes
ArchitecturesAllowed=x64compatible
ArchitecturesInstallIn64BitMode=x64compatible
MinVersion=10.0.17763
ChangesAssociations=yes
SetupIconFile={#Icon}
UninstallDisplayIcon={#Window}
Compression=lzma2/max
SolidCompression=yes
WizardStyle=modern

[Tasks]
Name: "desktopicon"; Description: "{cm:CreateDesktopIcon}"; Flags: unchecked

[InstallDelete]
; Libraries left by an earlier version could be loaded in place of the new ones.
Type: filesandordirs; Name: "{app}\_internal"
Type: filesandordirs; Name: "{app}\licences"

[Files]
Source: "{#Folder}\*"; DestDir: "{app}"; Flags: ignoreversion recursesubdirs

[Icons]
Name: "{autoprograms}\RouteSwarm"; Filename: "{#Window}"
Name: "{autodesktop}\RouteSwarm"; Filename: "{#Window}"; Tasks: desktopicon

[Registry]
Root: HKA; Subkey: "Software\Classes\.routeswarm"; ValueType: string; ValueData: "RouteSwarm.Project"; Flags: uninsdeletekey
Root: HKA; Subkey: "Software\Classes\RouteSwarm.Project"; ValueType: string; ValueData: "RouteSwarm project"; Flags: uninsdeletekey
Root: HKA; Subkey: "Software\Classes\RouteSwarm.Project\DefaultIcon"; ValueType: string; ValueData: "{#Window},0"
Root: HKA; Subkey: "Software\Classes\RouteSwarm.Project\shell\open\command"; ValueType: string; ValueData: """{#Window}"" ""%1"""

[Run]
Filename: "{#Window}"; Description: "{cm:LaunchProgram,RouteSwarm}"; Flags: nowait postinstall skipifsilent
