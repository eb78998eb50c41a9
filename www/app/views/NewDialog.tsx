/** Starts a scenario from a template or a file. */
import type { Scenario } from "../../shared/format.ts";
import { takeFile } from "../files/intake.ts";
import { TEMPLATES } from "../scenario/templates.ts";
import { adopt } from "../state/document.ts";
import { dialog, editing } from "../state/view.ts";
import { Dialog } from "./controls.tsx";

export function NewDialog() {
  const close = () => (dialog.value = null);
  const start = (template: () => Scenario) => {
    adopt(template());
    editing.value = "parts";
    close();
  };
  const openFile = (input: HTMLInputElement) => {
    void takeFile(input.files?.[0]);
    close();
  };
  return (
    <Dialog title="Your own river" onClose={close}>
      <fieldset class="question">
        <legend>Start from</legend>
        <div class="group">
          {Object.entries(TEMPLATES).map(([name, template]) => (
            <button key={name} type="button" onClick={() => start(template)}>
              {name}
            </button>
          ))}
        </div>
      </fieldset>
      <label class="field">
        <span>Or open a scenario file</span>
        <input type="file" onChange={(event) => openFile(event.currentTarget)} />
      </label>
    </Dialog>
  );
}
