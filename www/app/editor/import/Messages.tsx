/** The importer's questions, refusals and notes. */

import { useEffect } from "preact/hooks";
import type { Options, Question } from "tailrace-files";
import { t } from "../../language.ts";
import { SelectField, TextField } from "../fields.tsx";
import { ROLES } from "./corrections.ts";
import { type Reading, type Source, withoutFlags } from "./reading.ts";

/** With more choices than this, they are a list and not buttons. */
const MOST_BUTTONS = 12;

export const ANSWERS: Record<string, Record<string, string>> = {
  date_order: { dmy: t("Day, month, year"), mdy: t("Month, day, year"), ymd: t("Year, month, day") },
  decimal: { point: t("A point: 1.234 is just over one"), comma: t("A comma: 1,234 is just over one") },
  separator: {
    comma: t("Commas"),
    semicolon: t("Semicolons"),
    tab: t("Tabs"),
    pipe: t("Bars"),
    space: t("Spaces"),
    none: t("None: one column"),
  },
  duplicates: { first: t("Keep the first"), last: t("Keep the last"), mean: t("Take their mean") },
  year_label: { start: t("The year it starts in"), end: t("The year it ends in") },
  times: { start: t("Its period's start"), end: t("Its period's end") },
  year: { any: t("Every year") },
  sheet: { all: t("All of them, as one record") },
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
    .map((pair) => pair.split("="))
    .map(([letters, role = ""]) => t("Column {letters}: {role}", { letters, role: ROLES[role]?.toLowerCase() ?? role }))
    .join("; ");
}

function Ask({ question, source }: { question: Question; source: Source }) {
  const choose = (choice: string) => source.answer(chosen(question, choice, source.answers));
  const labels = Object.fromEntries(question.choices.map((choice) => [choice, wordsFor(question, choice)]));
  const typed =
    question.option === "year"
      ? t("Or write the first year")
      : question.option.endsWith("unit") && t("Or write the unit");
  return (
    <fieldset class="question">
      <legend>{withoutFlags(question.question)}</legend>
      {question.choices.length > MOST_BUTTONS ? (
        <SelectField label={t("Answer")} of={labels} value="" onChange={choose} />
      ) : (
        <div class="group">
          {question.choices.map((choice) => (
            <button key={choice} type="button" onClick={() => choose(choice)}>
              {labels[choice]}
            </button>
          ))}
        </div>
      )}
      {typed && <TextField label={typed} value="" onCommit={(text) => text && choose(text)} />}
    </fieldset>
  );
}

/** Why there is nothing to show yet. The line that a message names is brought into the grid. */
export function Stopped({ reading, source }: { reading: Reading<unknown> | undefined; source: Source }) {
  const line = Number(/(?:\b[Ll]ines?|第) (\d+)/.exec(reading?.fault ?? reading?.question?.question ?? "")?.[1]);
  useEffect(() => {
    if (line) source.showLine(line);
  }, [line]);
  if (!reading) return <p class="note">{t("Reading…")}</p>;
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
    const [text, mark] = [withoutFlags(note), /--missing (\S+)[.。]$/.exec(note)?.[1]];
    const missing = mark === "none" ? [mark] : [...(source.answers.missing ?? []), mark ?? ""];
    return (
      text && (
        <li key={note}>
          {text}{" "}
          {mark && (
            <button type="button" class="link" onClick={() => source.answer({ missing })}>
              {mark === "none" ? t("Keep it") : t("It means no value")}
            </button>
          )}
        </li>
      )
    );
  };
  return <>{notes.map(item)}</>;
}
