/** The importer's questions, refusals and notes. */
import { useEffect } from "preact/hooks";
import type { Options, Question } from "tailrace-files";
import { SelectField, TextField } from "../fields.tsx";
import { type Reading, type Source, withoutFlags } from "./reading.ts";

/** With more choices than this, they are a list and not buttons. */
const MOST_BUTTONS = 12;

export const ANSWERS: Record<string, Record<string, string>> = {
  date_order: { dmy: "Day, month, year", mdy: "Month, day, year", ymd: "Year, month, day" },
  decimal: { point: "A point: 1.234 is just over one", comma: "A comma: 1,234 is just over one" },
  separator: {
    comma: "Commas",
    semicolon: "Semicolons",
    tab: "Tabs",
    pipe: "Bars",
    space: "Spaces",
    none: "None: one column",
  },
  duplicates: { first: "Keep the first", last: "Keep the last", mean: "Take their mean" },
  year_label: { start: "The year it starts in", end: "The year it ends in" },
  times: { start: "Its period's start", end: "Its period's end" },
  year: { any: "Every year" },
  sheet: { all: "All of them, as one record" },
};

/** A choice of the importer's, as a change to the options. */
function chosen({ option }: Question, choice: string, answers: Options): Options {
  if (option !== "role") return { [option === "unit" ? "from_unit" : option]: choice };
  const roles = choice.split(",").map((pair) => pair.split("="));
  return { role: { ...answers.role, ...Object.fromEntries(roles) } };
}

function wordsFor({ option }: Question, choice: string): string {
  if (option !== "role") return ANSWERS[option]?.[choice] ?? choice;
  return choice
    .split(",")
    .map((pair) => `Column ${pair.replace("=", ": ")}`)
    .join("; ");
}

function Ask({ question, source }: { question: Question; source: Source }) {
  const choose = (choice: string) => source.answer(chosen(question, choice, source.answers));
  const labels = Object.fromEntries(question.choices.map((choice) => [choice, wordsFor(question, choice)]));
  const typed = { unit: "unit", from_unit: "unit", year: "first year" }[question.option];
  return (
    <fieldset class="question">
      <legend>{withoutFlags(question.question)}</legend>
      {question.choices.length > MOST_BUTTONS ? (
        <SelectField label="Answer" of={labels} value="" onChange={choose} />
      ) : (
        <div class="group">
          {question.choices.map((choice) => (
            <button key={choice} type="button" onClick={() => choose(choice)}>
              {labels[choice]}
            </button>
          ))}
        </div>
      )}
      {typed && <TextField label={`Or write the ${typed}`} value="" onCommit={(text) => text && choose(text)} />}
    </fieldset>
  );
}

/** Why there is nothing to show yet. The line that a message names is brought into the grid. */
export function Stopped({ reading, source }: { reading: Reading<unknown> | undefined; source: Source }) {
  const line = Number(/\b[Ll]ines? (\d+)/.exec(reading?.fault ?? reading?.question?.question ?? "")?.[1]);
  useEffect(() => {
    if (line) source.showLine(line);
  }, [line]);
  if (!reading) return <p class="note">Reading…</p>;
  if (reading.question) return <Ask question={reading.question} source={source} />;
  return (
    <p class="error" role="alert">
      {withoutFlags(reading.fault ?? "")}
    </p>
  );
}

/** Items of a list. A number that was taken as missing, or might have been, can be turned the other way. */
export function Notes({ notes, source }: { notes: string[]; source: Source }) {
  const item = (note: string) => {
    const [text, mark] = [withoutFlags(note), /--missing (\S+)\.$/.exec(note)?.[1]];
    const missing = mark === "none" ? [mark] : [...(source.answers.missing ?? []), mark ?? ""];
    return (
      text && (
        <li key={note}>
          {text}{" "}
          {mark && (
            <button type="button" class="link" onClick={() => source.answer({ missing })}>
              {mark === "none" ? "Keep it" : "It means no value"}
            </button>
          )}
        </li>
      )
    );
  };
  return <>{notes.map(item)}</>;
}
