/** The editor's panel: the list of parts, and the form of the one that is picked. */

import { useSignal } from "@preact/signals";
import { useEffect, useErrorBoundary, useRef } from "preact/hooks";
import type { Demand, Link, Node, Part } from "../../shared/format.ts";
import { intake } from "../files/intake.ts";
import { t } from "../language.ts";
import {
  addPart,
  changeId,
  KINDS,
  kindOf,
  type List,
  type PartKind,
  removePart,
  type Selection,
} from "../scenario/changes.ts";
import { nameOf } from "../scenario/names.ts";
import { isWithin } from "../scenario/paths.ts";
import { priorities } from "../scenario/series.ts";
import { edit, future, past, redo, scenario, undo } from "../state/document.ts";
import { notify } from "../state/notices.ts";
import { problems, warnings } from "../state/run.ts";
import { editing } from "../state/view.ts";
import { DemandForm } from "./DemandForm.tsx";
import { faultsAt, nodeChoices, TextAt, TextField } from "./fields.tsx";
import { GeneralForm } from "./GeneralForm.tsx";
import { JsonView } from "./JsonView.tsx";
import { LinkForm } from "./LinkForm.tsx";
import { NodeForm } from "./NodeForm.tsx";
import { PriorityList } from "./PriorityList.tsx";
import { Problems } from "./Problems.tsx";
import { RuleList } from "./RuleList.tsx";

const SECTIONS = {
  parts: t("Parts"),
  priorities: t("Priorities"),
  rules: t("Rules"),
  general: t("General"),
  json: "JSON",
} as const;
const LISTS: Record<List, [title: string, kinds: PartKind[]]> = {
  nodes: [t("Reservoirs and junctions"), ["reservoir", "junction"]],
  links: [t("Plants, spillways and pumps"), ["plant", "spillway", "pump"]],
  demands: [t("Demands"), ["demand"]],
};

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
          {t("Add a {kind}", { kind: KINDS[kind].toLowerCase() })}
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
        ? `, ${t("from {node}", { node: names[from] ?? from })}`
        : `, ${names[from] ?? from} → ${to ? (names[to] ?? to) : t("out")}`;
  return (
    <ul class="parts">
      {((scenario.value[list] ?? []) as Part[]).map(
        (part, index) =>
          only(part) && (
            <li key={index}>
              <button type="button" onClick={() => (editing.value = { list, index })}>
                <b>{nameOf(part)}</b>{" "}
                <small>
                  {KINDS[kindOf(list, part)].toLowerCase()}
                  {route(part as Link)}
                </small>
                {problems.value.some(({ path }) => isWithin(path, `${list}[${index}]`)) && (
                  <span class="error"> {t("has a problem")}</span>
                )}
                {warnings.value.some(({ path }) => isWithin(path, `${list}[${index}]`)) && (
                  <span class="error"> {t("has a warning")}</span>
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
        {t(
          "You can also click a part in the picture, or drag from one node to another to join them. New parts start with figures that are marked as assumed until you replace them.",
        )}
      </p>
    </>
  );
}

function PartForm({ selection, part }: { selection: Selection; part: Part }) {
  const [{ list, index }, idFault, heading] = [selection, useSignal(""), useRef<HTMLHeadingElement>(null)];
  useEffect(() => heading.current?.focus(), []);
  const setId = (id: string) => {
    const isTaken = scenario.value[list]?.some((other) => other !== part && other.id === id);
    idFault.value = id === "" ? t("An id cannot be empty.") : isTaken ? t('"{id}" is taken.', { id }) : "";
    if (!idFault.value) edit((draft) => changeId(draft, selection, id));
  };
  const remove = () => {
    const goals = priorities(scenario.value).length;
    edit((draft) => removePart(draft, selection));
    if (priorities(scenario.value).length < goals)
      notify({
        topic: "edit",
        text: t("The priorities that were only about {name} went with it.", { name: nameOf(part) }),
        action: { label: t("Undo"), run: undo },
      });
    editing.value = "parts";
  };
  const leaves = (other: Part) => (other as Link).from === part.id;
  return (
    <>
      <div class="caption">
        <h2 ref={heading} tabIndex={-1}>
          {nameOf(part)}
        </h2>
        <button type="button" onClick={remove}>
          {t("Remove")}
        </button>
      </div>
      <div class="fields">
        <TextAt path={[list, index, "name"]} label={t("Name")} help={t("Shown in pictures and tables.")} />
        <TextField
          label={t("Id")}
          value={part.id}
          onCommit={setId}
          error={idFault.value || faultsAt([list, index, "id"])}
          help={t("Its key in result files.")}
        />
      </div>
      {list === "nodes" && <NodeForm index={index} node={part as Node} />}
      {list === "links" && <LinkForm index={index} link={part as Link} />}
      {list === "demands" && <DemandForm index={index} demand={part as Demand} />}
      {list === "nodes" && (
        <>
          <h3>{t("Where its water goes")}</h3>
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
    <aside class="editor" aria-label={t("Editor")}>
      <div class="top">
        <div class="caption">
          <span class="group">
            <button type="button" disabled={past.value.length === 0} onClick={undo}>
              {t("Undo")}
            </button>
            <button type="button" disabled={future.value.length === 0} onClick={redo}>
              {t("Redo")}
            </button>
            <button type="button" onClick={() => (intake.value = {})}>
              {t("Import a table")}
            </button>
          </span>
          <button type="button" onClick={() => (editing.value = null)}>
            {t("Done")}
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
