// Added to each page of nbgrader's Formgrader by `demolib mark`.

// The page waits for MathJax before it selects the answer. Its formulas are typeset already.
window.MathJax = { Hub: { Startup: { signal: { Interest: (then) => setTimeout(then, 0, "End") } } } };

document.addEventListener("DOMContentLoaded", () => {
  // A field for numbers drops a decimal comma, and so reads 1,5 as 15.
  for (const field of document.querySelectorAll(".score, .extra-credit")) field.type = "text";

  for (const [link, go] of [["li.next a", "nextAssignment"], ["li.previous a", "prevAssignment"]]) {
    document.querySelector(link).addEventListener("click", (event) => {
      event.preventDefault();
      formgrader[go]();
    });
  }
});

const modelOf = (field) =>
  [...formgrader.grade_uis, ...formgrader.comment_uis].find((ui) =>
    [ui.$score, ui.$extra_credit, ui.$comment].some((own) => own && own[0] === field),
  )?.model;

// Points that make no sense are not saved. nbgrader would give the maximum for too many.
const isSound = (field) => {
  field.value = field.value.trim().replace(",", ".");
  const most = field.matches(".score") ? modelOf(field).get("max_score") : Infinity;
  const sound = /^(\d*\.?\d+)?$/.test(field.value) && Number(field.value) <= most;
  field.setCustomValidity(sound ? "" : `Not saved. Type a number from 0 to ${most}.`);
  return field.reportValidity();
};
const saveGrade = GradeUI.prototype.save;
GradeUI.prototype.save = function () {
  if (isSound(this.$score[0]) && isSound(this.$extra_credit[0])) saveGrade.call(this);
};

// With keepalive, a request is completed even if the tab is closed.
const send = (field) => {
  const model = modelOf(field);
  const name = field.matches(".comment") ? "manual_comment"
    : field.matches(".score") ? "manual_score" : "extra_credit";
  model.set(name, field.value === "" ? null : field.value, { silent: true });
  return fetch(model.url(), {
    method: "PUT",
    keepalive: true,
    headers: { "X-CSRFToken": getCookie("_xsrf"), "Content-Type": "application/json" },
    body: JSON.stringify(model.toJSON()),
  });
};

let saving = Promise.resolve();
let typedIn = null;
document.addEventListener("input", ({ target }) => {
  typedIn = target;
  if (target.matches(".comment")) saving = saving.then(() => send(target), () => send(target));
});
addEventListener("pagehide", () => {
  if (typedIn && (typedIn.matches(".comment") || isSound(typedIn))) send(typedIn);
});
