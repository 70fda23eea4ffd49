// Measures a page for browser_test.go.
(() => {
  const smallestText = 9; // pixels
  const slack = 1;
  const faults = [];
  const all = selector => [...document.querySelectorAll(selector)];
  const box = element => element.getBoundingClientRect();
  const isShown = element => element.checkVisibility() && box(element).width > 0;

  // Paper must show the folded parts without a click.
  const isPrint = matchMedia("print").matches;
  all("details").forEach(details => { details.open = !isPrint; });

  const page = document.documentElement;
  if (page.scrollWidth > page.clientWidth) faults.push(`the page is ${page.scrollWidth} wide`);
  if (all("img, script").length > 0) faults.push("text became markup");

  for (const element of all("h1, h2, h3, p, dt, dd, li, .table, th, td").filter(isShown)) {
    if (element.scrollWidth > element.clientWidth + slack) faults.push("overflows: " + element.textContent.slice(0, 60));
  }
  for (const table of all("table")) {
    const headings = [...table.querySelectorAll("th")].map(th => th.textContent);
    if (headings.includes("") || new Set(headings).size < headings.length) faults.push("columns lack names of their own: " + headings);
  }
  const longNumber = document.body.innerText.match(/\d\.\d{9,}/);
  if (longNumber) faults.push("too many digits: " + longNumber[0]);

  const charts = all("figure svg").filter(isShown);
  for (const chart of charts) {
    const frame = box(chart);
    for (const text of chart.querySelectorAll("text")) {
      const b = box(text);
      if (b.width === 0) continue;
      const beyond = Math.max(frame.left - b.left, b.right - frame.right, frame.top - b.top, b.bottom - frame.bottom);
      if (beyond > slack) faults.push("clipped in a chart: " + text.textContent);
      const matrix = text.getScreenCTM();
      const size = parseFloat(getComputedStyle(text).fontSize) * Math.hypot(matrix.a, matrix.b);
      if (!(size >= smallestText)) faults.push(`${size.toFixed(1)} pixels high: ${text.textContent}`);
    }
  }
  return {charts: charts.length, faults: faults.slice(0, 10), text: document.body.innerText};
})()
