/** The editor's panel: the list of parts, and the form of the one that is picked. */
import { useSignal } from "@preact/signals";
import { useEffect, useErrorBoundary, useRef } from "preact/hooks";
import type { Demand, Link, Node, Part } from "../../shared/format.ts";
import {
  addPart,
  changeId,
  kindOf,
  type List,
  type PartKind,
  removePart,
  type Selection,
} from "../scenario/changes.ts";
import { isWithin } from "../scenario/paths.ts";
import { priorities } from "../scenario/series.ts";
import { edit, future, past, redo, scenario, undo } from "../state/document.ts";
import { notify } from "../state/notices.ts";
import { problems, warnings } from "../state/run.ts";
import { editField, editing } from "../state/view.ts";
import { DemandForm } from "./DemandForm.tsx";
import { faultsAt, inPlainWords, nodeChoices, TextAt, TextField } from "./fields.tsx";
import { GeneralForm } from "./GeneralForm.tsx";
import { JsonView } from "./JsonView.tsx";
import { LinkForm } from "./LinkForm.tsx";
import { NodeForm } from "./NodeForm.tsx";
import { PriorityList } from "./PriorityList.tsx";
import { RuleList } from "./RuleList.tsx";

const SECTIONS = {
  parts: "Parts",
  priorities: "Priorities",
  rules: "Rules",
  general: "Horizon and objective",
  json: "JSON",
} as const;
const LISTS: Record<List, [title: string, kinds: PartKind[]]> = {
  nodes: ["Reservoirs and junctions", ["reservoir", "junction"]],
  links: ["Plants, spillways and pumps", ["plant", "spillway", "pump"]],
  demands: ["Demands", ["demand"]],
};

/** Every problem, each leading to its form. */
export function Problems() {
  const goTo = (path: string, message: string) => {
    if (message.includes("unknown field")) editing.value = "json";
    else editField(path);
  };
  if (problems.value.length === 0) return null;
  return (
    <ul class="problems" aria-label="Problems">
      {problems.value.slice(0, 30).map(({ path, name, message }) => (
        <li key={path + message}>
          <button type="button" class="link" onClick={() => goTo(path, message)}>
            {name ? `${name}, ${path.replace(/^\w+\[\d+\]\.?/, "").replace(/[._]/g, " ")}` : path || "Scenario"}
          </button>
          : {inPlainWords(message)}
        </li>
      ))}
    </ul>
  );
}

function AddButtons({ kinds, from }: { kinds: PartKind[]; from?: string }) {
  const needsNode = (kind: PartKind) => scenario.value.nodes.length === 0 && !LISTS.nodes[1].includes(kind);
  return (
    <div class="group">
      {kinds.map((kind) => (
        <button
          key={kind}
          type="button"
          disabled={needsNode(kind)}
          onClick={() => (editing.value = edit((draft) => addPart(draft, kind, from)))}
        >
          Add a {kind}
        </button>
      ))}
    </div>
  );
}

function PartList({ list, only = () => true }: { list: List; only?(part: Part): boolean }) {
  const names = nodeChoices();
  const route = ({ from, to }: Link) =>
    list === "nodes"
      ? ""
      : list === "demands"
        ? ` from ${names[from] ?? from}`
        : `, ${names[from] ?? from} → ${to ? (names[to] ?? to) : "out"}`;
  return (
    <ul class="parts">
      {((scenario.value[list] ?? []) as Part[]).map(
        (part, index) =>
          only(part) && (
            <li key={index}>
              <button type="button" onClick={() => (editing.value = { list, index })}>
                <b>{part.name || part.id}</b>{" "}
                <small>
                  {kindOf(list, part)}
                  {route(part as Link)}
                </small>
                {problems.value.some(({ path }) => isWithin(path, `${list}[${index}]`)) && (
                  <span class="error"> has a problem</span>
                )}
                {warnings.value.some(({ path }) => isWithin(path, `${list}[${index}]`)) && (
                  <span class="error"> has a warning</span>
                )}
              </button>
            </li>
          ),
      )}
    </ul>
  );
}

function Parts() {
  return (
    <>
      {(Object.keys(LISTS) as List[]).map((list) => (
        <div key={list}>
          <h3>{LISTS[list][0]}</h3>
          <PartList list={list} />
          <AddButtons kinds={LISTS[list][1]} />
        </div>
      ))}
      <p class="note">
        You can also click a part in the picture, or drag from one node to another to join them. New parts start with
        assumed figures: replace them with yours.
      </p>
    </>
  );
}

function PartForm({ selection, part }: { selection: Selection; part: Part }) {
  const [{ list, index }, idFault, heading] = [selection, useSignal(""), useRef<HTMLHeadingElement>(null)];
  useEffect(() => heading.current?.focus(), []);
  const setId = (id: string) => {
    const isTaken = scenario.value[list]?.some((other) => other !== part && other.id === id);
    idFault.value = id === "" ? "An id cannot be empty." : isTaken ? `"${id}" is taken.` : "";
    if (!idFault.value) edit((draft) => changeId(draft, selection, id));
  };
  const remove = () => {
    const goals = priorities(scenario.value).length;
    edit((draft) => removePart(draft, selection));
    if (priorities(scenario.value).length < goals)
      notify({
        topic: "edit",
        text: `The priorities that were only about ${part.name || part.id} went with it.`,
        action: { label: "Undo", run: undo },
      });
    editing.value = "parts";
  };
  const leaves = (other: Part) => (other as Link).from === part.id;
  return (
    <>
      <div class="caption">
        <h2 ref={heading} tabIndex={-1}>
          {part.name || part.id}
        </h2>
        <button type="button" onClick={remove}>
          Remove
        </button>
      </div>
      <div class="fields">
        <TextAt path={[list, index, "name"]} label="Name" help="Shown in pictures and tables." />
        <TextField
          label="Id"
          value={part.id}
          onCommit={setId}
          error={idFault.value || faultsAt([list, index, "id"])}
          help="Its key in result files."
        />
      </div>
      {list === "nodes" && <NodeForm index={index} node={part as Node} />}
      {list === "links" && <LinkForm index={index} link={part as Link} />}
      {list === "demands" && <DemandForm index={index} demand={part as Demand} />}
      {list === "nodes" && (
        <>
          <h3>Where its water goes</h3>
          <PartList list="links" only={leaves} />
          <PartList list="demands" only={leaves} />
          <AddButtons kinds={["plant", "spillway", "pump", "demand"]} from={part.id} />
        </>
      )}
    </>
  );
}

function Section() {
  const at = editing.value;
  // A field of the wrong type can be mended only as text.
  const [fault] = useErrorBoundary();
  if (at === "json" || fault) return <JsonView />;
  if (at === "priorities") return <PriorityList />;
  if (at === "rules") return <RuleList />;
  if (at === "general") return <GeneralForm />;
  const part = at && at !== "parts" ? scenario.value[at.list]?.[at.index] : undefined;
  return part ? <PartForm selection={at as Selection} part={part} /> : <Parts />;
}

export function Editor() {
  const at = editing.value;
  return (
    <aside class="editor" aria-label="Editor">
      <div class="top">
        <div class="caption">
          <span class="group">
            <button type="button" disabled={past.value.length === 0} onClick={undo}>
              Undo
            </button>
            <button type="button" disabled={future.value.length === 0} onClick={redo}>
              Redo
            </button>
          </span>
          <button type="button" onClick={() => (editing.value = null)}>
            Close the editor
          </button>
        </div>
        <div class="tabs">
          {(Object.keys(SECTIONS) as (keyof typeof SECTIONS)[]).map((name) => (
            <button
              key={name}
              type="button"
              aria-current={(typeof at === "string" ? at : "parts") === name}
              onClick={() => (editing.value = name)}
            >
              {SECTIONS[name]}
            </button>
          ))}
        </div>
      </div>
      <Section key={JSON.stringify(at)} />
      <Problems />
    </aside>
  );
}
