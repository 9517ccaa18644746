// Sphinx leaves each equation as LaTeX between \( and \), or \[ and \].
document.addEventListener("DOMContentLoaded", () => {
  for (const place of document.querySelectorAll("span.math, div.math")) {
    const latex = place.textContent.trim().slice(2, -2);
    katex.render(latex, place, { displayMode: place.tagName === "DIV", throwOnError: false });
  }
});
