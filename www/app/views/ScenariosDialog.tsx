/** The user's scenarios and the examples; files to open; and how safe what the browser keeps is. */

import { useSignal } from "@preact/signals";
import { useMemo } from "preact/hooks";
import { examples } from "tailrace-engine";
import type { Settings } from "../../shared/format.ts";
import { download } from "../files/download.ts";
import { takeFile } from "../files/intake.ts";
import { language, paragraph, t } from "../language.ts";
import { writeArchive } from "../scenario/archive.ts";
import { inReadersLanguage } from "../scenario/examples.ts";
import { titleOf } from "../scenario/text.ts";
import { DEMONSTRATION, openExample, openSaved } from "../state/address.ts";
import { adopt, settings, source } from "../state/document.ts";
import { askToPersist, forget, isPersistent, library, restore, type Saved } from "../state/storage.ts";
import { dialog, editing } from "../state/view.ts";
import { Dialog } from "./controls.tsx";

function close(): void {
  dialog.value = null;
}

function Entry({ title, isOpen, open }: { title: string; isOpen: boolean; open(): void }) {
  const pick = () => {
    open();
    close();
  };
  return (
    <button type="button" class="link" aria-current={isOpen} onClick={pick}>
      {title}
    </button>
  );
}

function Own() {
  const [from, deleted] = [source.value, useSignal<Saved | null>(null)];
  const isOpen = ({ id }: Saved) => from.kind === "saved" && from.id === id;
  const when = (time: number) =>
    new Date(time).toLocaleString(language === "en" ? "en-GB" : language, { dateStyle: "medium", timeStyle: "short" });
  const remove = (saved: Saved) => {
    forget(saved.id);
    deleted.value = saved;
    if (isOpen(saved)) openExample("oroville-2015", {});
  };
  const bringBack = (saved: Saved) => {
    restore([saved]);
    deleted.value = null;
  };
  return (
    <section aria-label={t("Your scenarios")}>
      <h3>{t("Your scenarios")}</h3>
      <ul class="scenarios">
        {library.value.map((saved) => (
          <li key={saved.id}>
            <Entry title={titleOf(saved.scenario)} isOpen={isOpen(saved)} open={() => openSaved(saved.id)} />
            <small>{when(saved.savedAt)}</small>
            <button
              type="button"
              aria-label={t("Delete {name}", { name: titleOf(saved.scenario) })}
              onClick={() => remove(saved)}
            >
              {t("Delete")}
            </button>
          </li>
        ))}
      </ul>
      {deleted.value && (
        <p class="notice">
          <span>{t('"{name}" was deleted from this browser.', { name: titleOf(deleted.value.scenario) })}</span>
          <button type="button" onClick={() => bringBack(deleted.value as Saved)}>
            {t("Bring it back")}
          </button>
        </p>
      )}
      <p class="note">
        {paragraph([
          t(
            "They are kept in this browser only, and browsers may clear what a page stores: Safari does after seven days without a visit.",
          ),
          isPersistent.value
            ? t("This one has agreed to keep them, unless you clear its data.")
            : t("Save them as a file to be safe."),
        ])}
      </p>
      {library.value.length > 0 && (
        <div class="group">
          <button type="button" onClick={() => download("tailrace-scenarios", "json", writeArchive(library.value))}>
            {t("Save them all as one file")}
          </button>
          {!isPersistent.value && (
            <button type="button" onClick={askToPersist}>
              {t("Ask the browser to keep them")}
            </button>
          )}
        </div>
      )}
    </section>
  );
}

function startEmpty(): void {
  const time = { start: `${new Date().getFullYear()}-01-01`, step: "month", periods: 12 } as const;
  adopt({ format: 1, name: t("My river"), time, nodes: [], links: [], demands: [] });
  editing.value = "parts";
  close();
}

/** A solver that the visitor chose goes with them to another example. The opening page's does not. */
function chosenSolver(): Partial<Settings> {
  const { solver, genes } = settings.value;
  return settings.value === DEMONSTRATION ? {} : { solver, genes };
}

export function ScenariosDialog() {
  const known = useMemo(
    () => examples().map(({ name, json }) => ({ name, title: titleOf(inReadersLanguage(json)) })),
    [],
  );
  const from = source.value;
  const openFile = (input: HTMLInputElement) => {
    void takeFile(input.files?.[0]);
    close();
  };
  return (
    <Dialog title={t("Scenarios")} onClose={close}>
      <Own />
      <div class="controls">
        <label class="field">
          <span>{t("Open a file of one scenario, or of all")}</span>
          <input type="file" onChange={(event) => openFile(event.currentTarget)} />
        </label>
        <button type="button" onClick={startEmpty}>
          {t("Start from nothing")}
        </button>
      </div>
      <h3>{t("Examples")}</h3>
      <ul class="scenarios">
        {known.map(({ name, title }) => (
          <li key={name}>
            <Entry
              title={title}
              isOpen={from.kind === "example" && from.name === name}
              open={() => openExample(name, chosenSolver())}
            />
          </li>
        ))}
      </ul>
    </Dialog>
  );
}
