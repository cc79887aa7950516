"""Every field of a stop, a depot and a vehicle, and every column that one is put together from.

A plain field, which is one with header `words`, needs its line here and its line in the dataclass, and
nothing else. If it sets no rule, its type in the dataclass is `Label`. The other fields have a small function
in each layer, and their columns' words are in resources/vocabulary.toml. The order here is that of the
import dialog, the editors and the exports.
"""

from functools import partial
from typing import Any

from routeswarm.formats.fields.field import Field, Type, declared
from routeswarm.model.data.fleet import PROFILES, Vehicle
from routeswarm.model.data.places import SIDES, Depot, Stop

ON_THE_ROAD = "On the road"  # the section of the fields that make a VehicleClass
ZONES = "Zones"  # the section that the fleet editor shows only on a day with zones
DAYS = "Days"  # the section that it shows only for a week

_ZONES = (
    "delivery/service/route/driver/assigned? zone/zones/territory/territories",
    "delivery/service area/areas",
    "zona/zonas/territorio/territorios reparto/entrega/consegna?",
    "zone/zones/secteur/secteurs livraison?",
    "zonen/gebiet/gebiete/liefergebiet/liefergebiete/lieferzone/zustellgebiet/zustellbezirk/tourgebiet",
    "gebied/gebieden/bezorggebied/bezorggebieden/rayon/rayons",
)

_unexported = partial(Field, exported=False)


def _column(name: str, type: Type, meaning: str, sample: str = "", title: str = "") -> Field:
    return Field(name, type, title, meaning=meaning, sample=sample, stored=False, exported=False)


def _zone_words(form: str = "{}") -> str:
    """Return the headers of a column of zones, each put into the form of a phrase."""
    return ", ".join(form.format(words) for words in _ZONES)


def _size(name: str, title: str, largest: float, names: str) -> Field:
    """Declare a length of the vehicle. Its words count only above numbers, as "Height" may say "high"."""
    words = f"~@max? overall/external/outside? {names}, ~fahrzeug/voertuig {names}"
    details: dict[str, Any] = {"hint": "not known", "section": ON_THE_ROAD, "largest": largest}
    return _unexported(name, "length", title, words, f"{title} of the vehicle", **details)


# fmt: off
_WHO_AND_WHERE = (
    _unexported("id", "label", "Id", sample="0,1,2,3", words="""
        @id, ~n, ~index, ~idx, ~i, ~key, ~sno, ~sl no, ~serial, string id, external id, uid, uuid, ~vertex
        kd nr, sr no, tracking/invoice @id"""),
    _unexported("name", "label", "Name", sample="Depot,Corner Bakery,Maple Grocer,Mill Books", words="""
        @name, alias, label, title, company @name?, business @name, empresa, razon/razao social, societe
        raison sociale, firma, bedrijf, bedrijfsnaam, azienda, ragione sociale, ~customer, ~cust, ~client
        ~cliente, ~kunde, ~klant, ~stop, ~location, ~node, ~store, ~shop, ~site, ~place, ~point, ~order
        ~destination, ~local, ~lugar, ~tienda, ~loja, ~pedido, ~parada, ~punto, ~ponto, ~nodo, ~locatie
        ~standort, ~filiale, ~recipient, ~consignee, ~outlet, ~contact name?, nome fantasia"""),
    _unexported("address", "label", "Address", meaning="Address or street", sample=",,,"),
    _column("house", "label", "House number"),
    _column("postcode", "label", "Postcode"),
    _column("city", "label", "City"),
    _column("lat", "position", "Latitude", "52.098,52.091,52.112,52.074"),
    _column("lon", "position", "Longitude", "5.075,5.121,5.098,5.106"),
    _column("x", "position", "X"),
    _column("y", "position", "Y"),
    _unexported("position", "position", meaning="Latitude and longitude in one cell"),
    _unexported("likely_error", "own"),
    _unexported("matrix_row", "own"),
    _unexported("extra", "own"),
)
_SERVICE = Field("service", "duration", "Service", meaning="Service time", sample=",10,15,5", words="""
    service @time?, service/serv/svc @duration, serv/svc/serving/servicing time, @duration
    time at/on/per stop/site, stop/dwell/unload/unloading/loading/handling/visit/processing/stay @duration
    service times, stop/dwell/unload/unloading/loading/handling/processing/stay time, ~unloading, ~dwell
    @duration servicio/atencion/descarga/servico/atendimento/dechargement/servizio/scarico/sosta, ~servicio
    ~servico, ~servizio, ~sosta, standzeit, entladezeit, ladezeit, haltezeit, stoppzeit, aufenthalt
    aufenthaltsdauer, verweildauer, bedienzeit, abladezeit, lostijd, laadtijd, stoptijd, bezoekduur
    verblijftijd, entladedauer, temps sur place, ~time, ~st, ~s""")
_NOTES = _unexported("notes", "label", "Notes", sample=",Ring at the side door,,", words="""
    note, notes, comment, comments, remark, remarks, instructions, nota, notas, comentario, comentarios
    observaciones, observacao, observacoes, obs, commentaire, commentaires, remarque, remarques, bemerkung
    bemerkungen, notiz, notizen, hinweis, kommentar, opmerking, opmerkingen, notitie, notities, commenti""")

STOP = declared(
    Stop,
    *_WHO_AND_WHERE,
    _column("type", "label", "Type (depot or not)", "depot,,,"),
    _column("is_depot", "switch", "Is a depot (yes or no)"),
    _column("is_pickup", "switch", "Is a pickup (yes or no)"),
    _column("status", "text", "Status (cancelled or not)"),
    _column("customer", "text", "Customer, in the table of customers"),
    _unexported("demand", "load", meaning="Load to deliver", sample=",40,120,25"),
    _unexported("pickup", "load", meaning="Load to pick up", sample=",,20,"),
    _unexported("windows", "own"),
    _column("ready", "moment", "Window opens", "07:30,08:00,09:00,"),
    _column("due", "moment", "Window closes", "17:00,10:00,12:00,"),
    _column("window", "windows", "Window in one cell"),
    _column("ready2", "moment", "Second window opens", ",,14:00,"),
    _column("due2", "moment", "Second window closes", ",,16:00,"),
    _column("window2", "windows", "Second window in one cell"),
    _column("closed", "windows", "Closed hours in one cell"),
    _column("closed_start", "moment", "Closed from"),
    _column("closed_end", "moment", "Closed until"),
    _SERVICE,
    Field("release", "moment", "Goods ready", meaning="Goods ready at the depot", words="""
        release @time?, release date, goods ready"""),
    Field("priority", "priority", "Priority", sample=",1,,", words="""
        priority level?, prio, prioridad, prioridade, priorite, prioritat, prioritaet, prioriteit
        priorita"""),
    Field("skills", "words", "Skills", meaning="Skills needed", hint="cold; lift", sample=",,,", words="""
        skill, skills, ~requirements, ~requires, ~capabilities, habilidad, habilidades, competencias
        competence, competences requises?, fahigkeiten, faehigkeiten, qualifikation, qualifikationen
        vaardigheden, competenze, abilita"""),
    Field("zone", "text", "Zone", hint="North", words=f"""{_zone_words()}
        ~area/region/district/sector/setor/settore/bezirk/regio/regiao/regione/distrito/wijk/patch @name?"""),
    _column("skill", "switch", "Needs one skill (yes or no)"),
    _column("group", "text", "Group, which its vehicle must share"),
    _NOTES,
    Field("setup", "duration", "Set-up", meaning="Set-up time, once for each place", words="""
        setup @duration?, parking @duration, ~parking, setup/parking time, set up time?, rustzeit, ruestzeit
        parkzeit, parkeertijd, @duration preparacion/aparcamiento/estacionamento/stationnement/parcheggio"""),
    Field("pair", "text", "Pair", meaning="Pair: the same on a pickup and its delivery",
          hint="J1 pickup, or J1 delivery"),
    _unexported("collects", "switch"),
    Field("max_ride", "duration", "Longest ride", meaning="Longest ride of a pair", words="""
        @max ride/riding/transit/onboard time/duration?, @max time on/in board/vehicle/transit
        @max fahrzeit/ritduur"""),
    Field("max_late", "duration", "May be late", meaning="Lateness allowed", words="""
        @max late/lateness/delay/tardiness, allowed/permitted lateness/delay, lateness allowed/tolerance
        late tolerance, grace period
        @max retraso/atraso/retard/verspatung/verspaetung/vertraging/ritardo"""),
    Field("rank", "rank", "Rank", meaning="Rank in its route", hint="first, last or 2", words="""
        rank, ~rang, ~rango, position/rank/order route, first/last stop, first or? last
        stop/route/visit/delivery rank, ~stop/visit/delivery order/sequence/position, ~sequence"""),
    Field("required_vehicle", "vehicle", "Required vehicle", words="""
        required/mandatory/fixed/forced/locked/dedicated/only @vehicle/van/driver @id?
        must go/be on/with @vehicle/van/driver
        @vehicle obligatorio/obrigatorio/obligatoire/impose/obbligatorio, pflichtfahrzeug, festes fahrzeug
        vast voertuig"""),
    Field("usual_vehicle", "text", "Usual driver", meaning="Usual vehicle or driver, which is preferred",
          hint="a vehicle or a driver", words="""
        usual/regular/preferred/habitual/normal/default @vehicle/van/driver @id/@name?
        @vehicle/conductor/repartidor/chofer/motorista habitual/preferido/preferente
        @vehicle/chauffeur/conducteur/livreur habituel/prefere/attitre
        @vehicle/autista abituale/preferito, stammfahrer, stammfahrzeug, wunschfahrer
        bevorzugter/ublicher/ueblicher fahrer, bevorzugtes/ubliches/uebliches fahrzeug
        vaste/gebruikelijke chauffeur/bezorger, voorkeurschauffeur, voorkeursvoertuig"""),
    Field("side", "choice", "Side of road", meaning="Side of the road to stop on", choices=SIDES, words="""
        side/kerbside/curbside of? the? road/street?, road/street/kerb/curb/stop/delivery side
        kerb/curb approach, ~approach, strassenseite, lado de? la? calle/rua, cote de? la? rue"""),
    Field("part_of", "text"),
    _unexported("days", "days", "Days", meaning="Days on which it may be served", hint="Mon;Thu or by Fri"),
    _column("visit_days", "days", "Days on each of which it is served"),
    _unexported("visits", "frequency", "Visits", meaning="Visits, or how often", hint="2, or 2x per week"),
    _unexported("visits_per", "own"),
    _unexported("min_gap", "day count", "Days apart", meaning="Least days between two visits", hint="2"),
    _unexported("patterns", "own"),
    _unexported("by_day", "own"),
    _unexported("visit", "own"),
    # A row may hold a whole pair, with its pickup in these columns.
    _column("pickup_name", "text", "Its pickup's name"),
    _column("pickup_address", "text", "Its pickup's address"),
    _column("pickup_postcode", "text", "Its pickup's postcode"),
    _column("pickup_city", "text", "Its pickup's city"),
    _column("pickup_lat", "position", "Its pickup's latitude"),
    _column("pickup_lon", "position", "Its pickup's longitude"),
    _column("pickup_x", "position", "Its pickup's X"),
    _column("pickup_y", "position", "Its pickup's Y"),
    _column("pickup_ready", "moment", "Its pickup's window opens"),
    _column("pickup_due", "moment", "Its pickup's window closes"),
    _column("pickup_window", "windows", "Its pickup's window in one cell"),
    _column("pickup_service", "duration", "Its pickup's service time", title="Service at the pickup"),
    # A list of stops may describe its fleet and its depot too.
    _column("capacity", "load", "Vehicle capacity"),
    _column("count", "whole", "Number of vehicles"),
    _column("depot_lat", "position", "The depot's latitude"),
    _column("depot_lon", "position", "The depot's longitude"),
)

DEPOT = declared(
    Depot,
    *_WHO_AND_WHERE,
    _unexported("hours", "own"),
    _column("ready", "moment", "Opens"),
    _column("due", "moment", "Closes"),
    _column("window", "windows", "Hours in one cell"),
    _SERVICE._replace(meaning="Loading time"),
    _NOTES,
    _unexported("is_home", "switch"),
)

VEHICLE = declared(
    Vehicle,
    _unexported("id", "label", "Name", meaning="Id or name", section="", words="""
        @id, @name, ~@vehicle, ~label, ~type, ~tipo, ~typ, ~model, license/licence/number? plate, registration
        placa, matricula, immatriculation, kennzeichen, kenteken, targa"""),
    Field("driver", "label", "Driver", section="", words="""
        driver/chauffeur/conductor/motorista/fahrer/autista/bestuurder/courier @name?, @name driver"""),
    _unexported("email", "label", "Email", meaning="Driver's email address", section="", words="""
        driver/chauffeur/conductor/motorista/fahrer/autista? e? mail/email address/adresse/adres?, emailadres
        correo electronico?, courriel, posta elettronica"""),
    _unexported("language", "label", "Language", meaning="Driver's language", section="", words="""
        driver/preferred? language, lang, idioma, lengua, lingua, langue, sprache, taal, jezyk"""),
    _column("count", "whole", "How many"),
    _unexported("capacity", "load", meaning="Capacity"),
    _unexported("depot", "own", meaning="Depot"),
    _unexported("end_depot", "own", meaning="End depot"),
    _column("returns", "switch", "Returns to its depot (yes or no)"),
    _column("lat", "position", "Start latitude"),
    _column("lon", "position", "Start longitude"),
    _column("x", "position", "Start X"),
    _column("y", "position", "Start Y"),
    _column("end_lat", "position", "End latitude"),
    _column("end_lon", "position", "End longitude"),
    _unexported("home", "own"),
    _column("home_address", "text", "Driver's home address"),
    _column("home_lat", "position", "Driver's home latitude"),
    _column("home_lon", "position", "Driver's home longitude"),
    _column("home_x", "position", "Driver's home X"),
    _column("home_y", "position", "Driver's home Y"),
    _unexported("shift_start", "moment", meaning="Shift starts"),
    _unexported("shift_end", "moment", meaning="Shift ends"),
    _column("shift", "windows", "Shift in one cell"),
    _unexported("max_duration", "duration", "Longest duration", section="Shift", most_hours=24,
                help="Counted from the start of the route.", words="""
        @max @duration, @max @time, @max work/working/shift/duty time/duration
        @max work/working/shift/duty hours?, shift length/duration, jornada maxima
        @max arbeitszeit/werktijd"""),
    _unexported("max_overtime", "duration", "Overtime", meaning="Overtime allowed", section="Shift",
                most_hours=4, help="Used only for a stop that would be left out.", words="""
        @max overtime allowed?, overtime allowed, allowed overtime, ~overtime
        @max uberstunden/ueberstunden/overuren/straordinari, ~uberstunden/ueberstunden/overuren/straordinari
        @max horas extra/extras, ~horas extra/extras, @max heures supplementaires
        ~heures supplementaires"""),
    _unexported("max_driving", "duration", "Longest driving", section="Shift", most_hours=24,
                help="Without loading, service, waiting and breaks.", words="""
        @max driving/drive/travel time/duration?, @max lenkzeit/fahrzeit/rijtijd, lenkzeit
        @max tiempo/tempo/temps conduccion/conducao/conduite/guida"""),
    _unexported("max_distance", "distance", "Longest distance", section="Route", words="""
        @max route length, @max travel? distance/distancia/distanz/strecke/entfernung/afstand/distanza/mileage
        range, autonomia, autonomie, reichweite, actieradius"""),
    _unexported("max_stops", "whole", "Most stops", section="Route", words="""
        @max number? stops/orders/visits/jobs/tasks/customers/deliveries
        @max number? paradas/visitas/entregas/arrets/visites/stopps/fermate/tappe, @max stop/order count"""),
    _unexported("speed_factor", "factor", "Speed factor", section="Route",
                help="0.8 drives a fifth slower than the others.", words="""
        speed factor/multiplier/ratio, relative speed
        factor/fator/facteur/fattore velocidad/velocidade/vitesse/velocita, geschwindigkeitsfaktor
        snelheidsfactor"""),
    _unexported("profile", "choice", "Travels as", meaning="Profile (car, van, lorry, bicycle or foot)",
                choices=PROFILES, hint="as the map is set", section=ON_THE_ROAD, words="""
        routing/travel/road profile, ~profile/perfil/profil/profiel/profilo, ~travel/transport? mode"""),
    _size("height_m", "Height", 6, "height/altura/hauteur/hohe/hoehe/hoogte/altezza"),
    _size("width_m", "Width", 6, "width/ancho/anchura/largura/largeur/breite/breedte/larghezza"),
    _size("length_m", "Length", 60,
          "length/largo/comprimento/longueur/lange/laenge/lengte/lunghezza"),
    _unexported("weight_t", "weight", "Laden weight", meaning="Weight of the laden vehicle", hint="not known",
                section=ON_THE_ROAD, largest=200, help="With its load, as on its plate.", words="""
        @max? gross/laden/authorised/authorized/permissible @vehicle? weight/mass rating?, gvw, gvwr, gvm, mam
        @max? zul/zulassiges/zulaessiges? gesamtgewicht/gesamtmasse, zgg, zgm, ptac, mma, pbt
        peso bruto, massa complessiva, toegestane maximum massa, ~@max? weight/gewicht/peso/poids"""),
    _unexported("fixed_cost", "number", "Fixed, if used", meaning="Fixed cost", section="Costs", words="""
        fixed/fix/fijo/fixo/fixe/vaste/fisso @cost, fixed? @cost per use/day/trip
        startup/daily/usage @cost"""),
    _unexported("cost_per_km", "number", "Per km", meaning="Cost per km", section="Costs", words="""
        @cost @per? km/kilometer/kilometre/kilometro/distance, variable/variavel/variabele/variabile @cost
        @cost per? unit distance, @cost per mile"""),
    _unexported("cost_per_hour", "number", "Per hour", meaning="Cost per hour", section="Costs", words="""
        @cost @per? hour/h/hr/hora/heure/stunde/uur/ora, hourly/horario/horaire/orario @cost, stundensatz
        uurtarief"""),
    _unexported("skills", "words", "Skills",
                help="Such as: cold; tail lift. It must have every skill a stop needs.", words="""
        skill, skills, capabilities, features, equipment, habilidad, habilidades, competencias, competence
        competences, fahigkeiten, faehigkeiten, ausstattung, qualifikationen, vaardigheden, competenze
        abilita"""),
    _unexported("zones", "zones", "Strict zones", section=ZONES, words=_zone_words("{} strict/allowed?"),
                help="Such as: North; Centre. Empty: it may help out in any. With none, it keeps out."),
    _unexported("preferred_zones", "zones", "Preferred zones", section=ZONES,
                help="Others go there only where that saves much, or a stop would be left out.",
                words=_zone_words("{} @preferred") + ", stammgebiet/stammgebiete/voorkeursgebied"),
    _column("skill", "switch", "Has one skill (yes or no)"),
    _column("group", "text", "Groups of stops that it may serve"),
    _unexported("days", "days", "Works on", meaning="Days on which it works", section=DAYS, hint="every day",
                help="Such as: Mon-Fri, or Mon;Wed.", words="""
        working/work/available/operating/shift/duty? days, days of? week, weekdays, workdays, ~availability
        arbeitstage, einsatztage, tage, wochentage, werkdagen, dagen, dias trabajo/laborables/trabalho/uteis?
        jours travail/travailles/ouvres?, giorni lavorativi/lavoro?"""),
    _unexported("day", "own"),
    _unexported("rest", "own"),
    _unexported("later_rests", "own"),
    _column("break_earliest", "moment", "Break starts at the earliest"),
    _column("break_latest", "moment", "Break starts at the latest"),
    _column("break_start", "moment", "Break from"),
    _column("break_end", "moment", "Break until"),
    _column("break_duration", "duration", "Break duration", title="Break"),
    _unexported("reload", "switch", "May reload for a further trip", meaning="May reload (yes or no)",
                section="Route", words="""
        can/may/allow? reload/reloads/reloading, multi/multiple trip/trips, recarga, recarregar, rechargement
        nachladen, herladen, ricarica"""),
    _unexported("available", "switch", "Available for this plan", meaning="Available (yes or no)", words="""
        ~available, ~active, ~enabled, ~disponible, ~disponivel, ~verfugbar, ~beschikbaar, ~disponibile"""),
)
# fmt: on

# The columns of a From/To list of legs.
LEG = {
    field.name: field
    for field in (
        _column("from", "text", "From"),
        _column("to", "text", "To"),
        _column("distance", "number", "Distance"),
        _column("time", "duration", "Time"),
        _column("value", "number", "Distance or time"),
    )
}
