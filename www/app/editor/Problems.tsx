import { gapsOf, t } from "../language.ts";
import { fieldInWords } from "../scenario/names.ts";
import { problems } from "../state/run.ts";
import { editField, editing } from "../state/view.ts";
import { inPlainWords } from "./fields.tsx";

/** Every problem, each leading to its form. */
export function Problems() {
  const goTo = (path: string, message: string) => {
    if (gapsOf(message, t("unknown field.{hint} A newer version of Tailrace may know it."))) editing.value = "json";
    else editField(path);
  };
  if (problems.value.length === 0) return null;
  return (
    <ul class="problems" aria-label={t("Problems")}>
      {problems.value.slice(0, 30).map(({ path, name, message }) => (
        <li key={path + message}>
          <button type="button" class="link" onClick={() => goTo(path, message)}>
            {name ? `${name}, ${fieldInWords(path.replace(/^\w+\[\d+\]\.?/, ""))}` : path || t("Scenario")}
          </button>
          : {inPlainWords(message)}
        </li>
      ))}
    </ul>
  );
}
