// Runs at the end of a report, beside `nest`, the contents of its nest.json.
{
  const $ = (selector) => [...document.querySelectorAll(selector)];
  const lines = [];
  const check = (what, holds) => lines.push(`${holds ? "ok    " : "FAILED"} ${what}`);
  const type = (text) => {
    $("#find")[0].value = text;
    $("#find")[0].dispatchEvent(new Event("input"));
  };
  const placements = nest.sheets.flatMap((sheet) => sheet.placements);
  const copiesOf = (test) => placements.filter((placed) => test(placed.part)).length;

  check("each sheet and each placed part is drawn", $(".sheet svg").length === nest.sheets.length && $("use").length === placements.length);
  check("names stay text", !window.ran && !$("img").length && $("#parts .name").every((cell, k) => cell.textContent === nest.parts[k].name));
  check("nothing is fetched", !performance.getEntriesByType("resource").length && !$("[src], link").length);
  check("each sheet names its stock, program, tools and zero", nest.sheets.every((sheet, k) =>
    [sheet.description, sheet.program, sheet.zero, ...sheet.tools].every((fact) => $(".facts")[k].textContent.includes(fact))));
  check("yield and cost are those of nest.json", [`${(100 * nest.density).toFixed(1)}%`, nest.cost.toFixed(2)].every((figure) => $(".tiles")[0].textContent.includes(figure)));

  // The browser's own fill test, at both ends and the middle of each label as it is really set.
  check("each label lies on its own part", $(".sheet svg").every((svg) => {
    const uses = [...svg.querySelectorAll("use")];
    const labels = [...svg.querySelectorAll("text")];
    return labels.length === uses.length && labels.every((label, k) => {
      const outline = svg.querySelector(`${uses[k].getAttribute("href")} .part`);
      const toPart = uses[k].transform.baseVal.consolidate().matrix.inverse().multiply(label.transform.baseVal.consolidate().matrix);
      const box = label.getBBox();
      return [0, 0.5, 1].every((share) => outline.isPointInFill(new DOMPoint(box.x + share * box.width, 0).matrixTransform(toPart)));
    });
  }));

  type("Seat");
  check("a name finds its copies", $("use.hit").length === copiesOf((name) => name === "seat") && $("#found a").length > 0);
  type("leg");
  check("a piece of a name finds all that hold it", $("use.hit").length === copiesOf((name) => name.includes("leg")));
  type("no such part");
  check("an unknown name finds nothing", !$("use.hit").length && $("#found")[0].textContent === "On no sheet");
  $("#parts tr[data-part]")[1].click();
  check("a click on a row finds its part", $("use.hit").length === copiesOf((name) => name === nest.parts[1].name));

  const width = () => $("use")[0].getBoundingClientRect().width;
  const before = width();
  $("[data-zoom]")[0].click();
  const zoomed = width();
  $("[data-zoom]")[2].click();
  check("zoom enlarges, and Fit restores", zoomed > 1.5 * before && Math.abs(width() - before) < 0.01);

  const toolpath = () => $(".toolpath .through")[0].getBoundingClientRect().width;
  const visibleWidth = toolpath();
  $("#toolpaths")[0].click();
  check("toolpaths show, and can be hidden", visibleWidth > 100 && toolpath() === 0);
  check("no script fails", errors.length === 0);

  const results = document.createElement("pre");
  results.id = "results";
  results.textContent = lines.join("\n");
  document.body.append(results);
}
