/** The full page. */
import type { Spot } from "tailrace-engine";
import { Editor, Problems } from "../editor/Editor.tsx";
import { ImportDialog } from "../editor/import/ImportDialog.tsx";
import { intake } from "../files/intake.ts";
import { addPart } from "../scenario/changes.ts";
import { edit, scenario } from "../state/document.ts";
import { bench, isStale, outline } from "../state/run.ts";
import { dialog, editing } from "../state/view.ts";
import { Cascade } from "./Cascade.tsx";
import { Notices } from "./controls.tsx";
import { ExportDialog } from "./ExportDialog.tsx";
import { Headline } from "./Headline.tsx";
import { NewDialog } from "./NewDialog.tsx";
import { Picture } from "./Picture.tsx";
import { SettingsDialog } from "./SettingsDialog.tsx";
import { ShareDialog } from "./ShareDialog.tsx";
import { Tabs } from "./Tabs.tsx";
import { Toolbar } from "./Toolbar.tsx";

/** A click on a part opens it. With the editor open, dragging from one node to another joins them. */
function pick(spot: Spot, from?: Spot): void {
  const id = ({ index }: Spot) => scenario.value.nodes[index]?.id;
  if (!from)
    editing.value = {
      list: spot.kind === "node" ? "nodes" : spot.kind === "link" ? "links" : "demands",
      index: spot.index,
    };
  else if (editing.value && from.kind === "node" && spot.kind === "node" && !isStale.value)
    editing.value = edit((draft) => addPart(draft, "spillway", id(from), id(spot)));
}

export function App() {
  return (
    <>
      <Toolbar />
      <div class={editing.value ? "body with-editor" : "body"}>
        {editing.value && <Editor />}
        <main class={isStale.value ? "is-stale" : undefined}>
          <Notices />
          {!editing.value && <Problems />}
          <Headline />
          {!bench.value && editing.value && (
            <p class="prose">The schedule will appear here as soon as the scenario is complete.</p>
          )}
          {bench.value && (
            <>
              <div class="stage" hidden={!outline.value?.has_inflows && !editing.value}>
                <Cascade onPick={pick} />
                <div>
                  <Picture id="convergence" />
                  <Picture id="levels" />
                  <Picture id="floods" />
                  <Picture id="flows" />
                  <Picture id="power" />
                </div>
              </div>
              <Tabs />
            </>
          )}
        </main>
      </div>
      {dialog.value === "new" && <NewDialog />}
      {dialog.value === "settings" && <SettingsDialog />}
      {dialog.value === "share" && <ShareDialog />}
      {dialog.value === "export" && <ExportDialog />}
      {intake.value && <ImportDialog />}
    </>
  );
}
