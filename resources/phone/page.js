// Keeps the ticks and the choice of app. Some viewers give a file no storage; the address then holds the ticks.
(function () {
  "use strict";
  var all = function (selector, within) { return Array.from((within || document).querySelectorAll(selector)); };
  var ticks = all(".tick");

  function recall(key) {
    try { return localStorage.getItem("routeswarm-" + key); } catch (refused) { return null; }
  }

  function keep(key, value) {
    try {
      if (value) localStorage.setItem("routeswarm-" + key, value);
      else localStorage.removeItem("routeswarm-" + key);
      return true;
    } catch (refused) { return false; }
  }

  function count() {
    all(".progress").forEach(function (line) {
      var own = all(".tick", line.closest("section"));
      var done = own.filter(function (tick) { return tick.checked; });
      line.textContent = line.dataset.words.replace("%1", done.length).replace("%2", own.length);
    });
  }

  // Moves the cards up to the last of the leading ticks into the fold, so that the next stop comes first.
  function foldAway(fold) {
    var list = fold.nextElementSibling, own = all(".tick", list), done = 0;
    while (done < own.length && own[done].checked) done++;
    while (done && own[done - 1].closest("ol") === list) {
      fold.querySelector("ol").appendChild(list.firstElementChild);
      fold.hidden = false;
    }
  }

  function save(changed) {
    var kept = changed.every(function (tick) { return keep(tick.id, tick.checked ? "1" : ""); });
    var done = ticks.filter(function (tick) { return tick.checked; }).map(function (tick) { return tick.id; });
    if (!kept) location.replace("#done," + done.join(","));
    count();
  }

  var inAddress = location.hash.split(",");
  ticks.forEach(function (tick) {
    tick.checked = tick.defaultChecked || recall(tick.id) === "1" || inAddress.indexOf(tick.id) > 0;
    tick.addEventListener("change", function () { save([tick]); });
  });
  all(".app").forEach(function (app) {
    if (recall("app") === app.id) app.checked = true;
    app.addEventListener("change", function () { keep("app", app.id); });
  });
  all("button").forEach(function (button) {
    button.hidden = false;
    button.addEventListener("click", function () {
      if (!confirm(button.dataset.question)) return;
      ticks.forEach(function (tick) { tick.checked = tick.defaultChecked; });
      save(ticks);
      all(".over").forEach(function (fold) { fold.open = true; });
    });
  });
  all(".over").forEach(foldAway);
  // Storage that works may still end with the viewer, so the warning goes only once it has outlasted a visit.
  all(".forgets").forEach(function (warning) { warning.hidden = recall("opened") === "1"; });
  keep("opened", "1");
  count();
})();
