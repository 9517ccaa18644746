// In a search, the arguments of C++ functions come after all pages.
document.addEventListener("DOMContentLoaded", () => {
  if (window.Scorer)
    Scorer.score = ([, , , description, score]) => (/ parameter, in /.test(description) ? -10 : score);
});
