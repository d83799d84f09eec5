// Changes to nbgrader's page for one notebook. Every keystroke is saved, in order. A decimal comma
// is read. Whatever is not saved is said at the top of the page.

const faults = new Map(); // a field with no valid number in it -> why
const unsaved = new Map(); // a Backbone model -> the values to send next
let sending = false;
let offline = false;

function showState() {
  const stopped =
    "NOT SAVED: kmodal mark is not running, or does not answer. Copy anything that you have " +
    "just typed. Run kmodal mark again, and open the address that it prints.";
  const lines = [...(offline ? [stopped] : []), ...faults.values()];
  $("#not-saved").text(lines.join(" ")).toggle(lines.length > 0);
  $(".score, .extra-credit, .comment").prop("readOnly", offline);
  $(".scoring-buttons button").prop("disabled", offline);
}

// One request at a time, or an earlier keystroke could arrive after a later one.
function sendNext() {
  if (sending) return;
  if (!unsaved.size) return $(document).trigger("all_saved");
  const [model, values] = unsaved.entries().next().value;
  sending = true;
  model.save(values, { wait: true, timeout: 20000 }).then(
    () => {
      if (unsaved.get(model) === values) unsaved.delete(model);
      sending = offline = false;
      showState();
      sendNext();
    },
    () => {
      sending = false;
      offline = true;
      showState();
    },
  );
}

function send(model, values) {
  unsaved.set(model, values);
  sendNext();
}

function watchServer() {
  const known = (down) => () => {
    offline = down;
    showState();
    setTimeout(watchServer, 2000);
  };
  if (unsaved.size) {
    sendNext();
    return setTimeout(watchServer, 2000);
  }
  $.ajax({ url: "/api/status", dataType: "json", timeout: 20000 }).then(known(false), known(true));
}

// The number in a field, or null if it is empty. Undefined, with a fault, for anything else.
function readPoints(field, name, most) {
  const text = field.value.trim();
  const value = /^(\d+[.,]?\d*|[.,]\d+)$/.test(text) ? Number(text.replace(",", ".")) : NaN;
  const valid = text === "" || value <= most;
  const range = most === Infinity ? "from 0 up" : `from 0 to ${most}`;
  if (valid) faults.delete(field);
  else faults.set(field, `NOT SAVED: "${text}" for ${name} is not a number ${range}.`);
  $(field).toggleClass("invalid", !valid).attr("aria-invalid", !valid);
  if (valid) return text === "" ? null : value;
}

Object.assign(GradeUI.prototype, {
  events: {
    "focus .score, .extra-credit": "remember",
    "input .score, .extra-credit": "save",
    "click .mark-graded": "save",
    "click .full-credit": "assignFullCredit",
    "click .no-credit": "assignNoCredit",
  },

  // The fields are filled once. After that, an answer from the server must not undo typing.
  render() {
    if (!this.valid) {
      this.valid = [this.model.get("manual_score"), this.model.get("extra_credit")];
      this.remember();
      // A field of the type "number" drops a comma, and so makes 5 of "0,5".
      this.$score.add(this.$extra_credit).attr({ type: "text", inputmode: "decimal" });
      this.$score.val(this.valid[0]);
      this.$extra_credit.val(this.valid[1]);
    }
    const score = this.model.get("manual_score");
    const waiting = this.model.get("needs_manual_grade") || score > this.model.get("max_score");
    this.$score.toggleClass("needs_manual_grade", waiting);
    this.$mark_graded.toggle(waiting && score !== null);
  },

  remember() {
    this.before = this.valid;
  },

  // For "15" out of 4, the mark from before the typing stands, and not the "1".
  save() {
    const name = this.model.get("name");
    const typed = [
      readPoints(this.$score[0], name, this.model.get("max_score")),
      readPoints(this.$extra_credit[0], `the extra credit of ${name}`, Infinity),
    ];
    const last = this.valid;
    this.valid = typed.map((value, i) => (value === undefined ? this.before[i] : value));
    showState();
    if (typed.includes(undefined) && _.isEqual(last, this.valid)) return;
    send(this.model, { manual_score: this.valid[0], extra_credit: this.valid[1] });
  },

  assignFullCredit() {
    this.$score.val(this.model.get("max_score"));
    this.save();
    this.$score.select().focus();
  },

  assignNoCredit() {
    this.$score.val(0);
    this.$extra_credit.val("");
    this.save();
    this.$score.select().focus();
  },
});

Object.assign(CommentUI.prototype, {
  events: { "input .comment": "save" },

  render() {
    if (!this.filled) this.$comment.val(this.model.get("manual_comment"));
    this.filled = true;
  },

  save() {
    send(this.model, { manual_comment: this.$comment.val() });
  },
});

// Go to another notebook only when all is saved.
FormGrader.prototype.save = function (leave) {
  if (faults.size || offline) return;
  $(document).off("all_saved").one("all_saved", leave);
  sendNext();
};

$(document).on("click", "li.next a, li.previous a", function (event) {
  event.preventDefault();
  formgrader.save(() => (window.location = this.href));
});

window.addEventListener("beforeunload", (event) => {
  if (unsaved.size || faults.size) event.preventDefault();
});

$(() => {
  $("<div>", { id: "not-saved", role: "alert" }).hide().appendTo("body");
  watchServer();
});

// Formulas are MathML already, so MathJax is not fetched. The page waits for its signal, though,
// and that is the moment to go to the first answer that needs a mark.
function whenReady(listener) {
  if (!formgrader.grades.loaded || !formgrader.comments.loaded) {
    return setTimeout(whenReady, 20, listener);
  }
  const waiting = $(".needs_manual_grade").first();
  if (waiting.length && !location.search.includes("index=")) formgrader.last_selected = waiting;
  listener("End");
}
var MathJax = { Hub: { Startup: { signal: { Interest: whenReady } } } };
