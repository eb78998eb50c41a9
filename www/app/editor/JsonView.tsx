/** The scenario as text. */

import { signal } from "@preact/signals";
import { check } from "tailrace-engine";
import { paragraph, t } from "../language.ts";
import { editable, pretty } from "../scenario/text.ts";
import { replace, scenario, scenarioText } from "../state/document.ts";
import { TextField } from "./fields.tsx";

/** What was typed, and the scenario that it was typed over or became. It outlives a visit to another tab of the editor. */
const typed = signal<{ text: string; over: string; error: string } | null>(null);

window.addEventListener(
  "beforeunload",
  (event) => typed.value?.error && typed.value.over === scenarioText.value && event.preventDefault(),
);

function take(text: string): void {
  const found = editable(text);
  if (found) replace(found, "json");
  const causes = (found ? [] : check(text))
    .slice(0, 3)
    .map(({ path, message }) => (path ? `${path}: ${message}` : message));
  const error = found ? "" : paragraph([t("Not applied yet."), ...causes]);
  typed.value = { text, over: scenarioText.value, error };
}

export function JsonView() {
  const own = typed.value?.over === scenarioText.value ? typed.value : null;
  return (
    <div class="json">
      <TextField
        isLong
        label={t("The scenario as JSON")}
        value={own?.text ?? pretty(scenario.value)}
        error={own?.error}
        onInput={take}
        help={t("Each change that can be read is applied at once.")}
      />
    </div>
  );
}
