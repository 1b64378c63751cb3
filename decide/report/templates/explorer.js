(() => {
  "use strict";
  const data = JSON.parse(document.getElementById("plans").textContent);
  const panel = document.getElementById("explorer");
  const choice = panel.querySelector("select");

  const charts = [...document.querySelectorAll("figure.front svg")].map((svg) => {
    const points = [...svg.querySelectorAll('[id^="plans-"] use')].map((point) => ({
      x: point.x.baseVal.value,
      y: point.y.baseVal.value,
    }));
    const ring = svg.appendChild(document.createElementNS(svg.namespaceURI, "circle"));
    ring.setAttribute("class", "ring");
    ring.setAttribute("r", 8);
    svg.classList.add("live");
    svg.addEventListener("click", (event) => {
      const at = new DOMPoint(event.clientX, event.clientY).matrixTransform(svg.getScreenCTM().inverse());
      const distances = points.map((point) => Math.hypot(point.x - at.x, point.y - at.y));
      const nearest = Math.min(...distances);
      if (nearest < 20) show(distances.indexOf(nearest));
    });
    return { points, ring };
  });

  function show(index) {
    const plan = data.plans[index];
    choice.selectedIndex = index;
    for (const { points, ring } of charts) {
      ring.setAttribute("cx", points[index].x);
      ring.setAttribute("cy", points[index].y);
    }
    panel.querySelector("[aria-live]").textContent =
      `${plan.name}. It leaves: ${plan.risks}. ${plan.gap}`;

    const years = atob(plan.years);
    const dug = data.years.map(() => []);
    data.joints.forEach((joint, place) => dug[years.charCodeAt(place)]?.push(joint));
    const body = panel.querySelector("tbody");
    body.replaceChildren();
    dug.forEach((joints, year) => {
      if (!joints.length) return;
      const row = body.insertRow();
      const add = (text, className) => Object.assign(row.insertCell(), { textContent: text, className });
      add(data.years[year], "when");
      add(joints.length.toLocaleString("en"), "n");
      add(plan.spend[year], "n");
      add(data.budgets[year], "n");
      const list = add("", "").appendChild(document.createElement("div"));
      Object.assign(list, { textContent: joints.join(", "), className: "joints" });
    });
    panel.querySelector("table").hidden = !body.rows.length;
  }

  data.plans.forEach((plan, index) => {
    const mark = index + 1 === data.recommended ? " (recommended)" : "";
    choice.add(new Option(plan.name + mark, index + 1));
  });
  choice.addEventListener("change", () => show(choice.selectedIndex));
  show(data.recommended - 1);
  panel.hidden = false;
})();
