/** A box that takes a paste or a file, and reads it in the importer's worker. */

import { useSignal } from "@preact/signals";
import type { ComponentChildren } from "preact";
import { useEffect, useId, useMemo } from "preact/hooks";
import type { Options, Wanted } from "tailrace-files";
import { messageOf } from "../../shared/errors.ts";
import { More } from "../editor/fields.tsx";
import { Stopped } from "../editor/import/Messages.tsx";
import { RawGrid } from "../editor/import/RawGrid.tsx";
import { attempt, changed, type Reading, type Source, useLatest } from "../editor/import/reading.ts";
import type { Intake } from "../files/intake.ts";
import { bytesOf } from "../files/module.ts";
import { t } from "../language.ts";
import type { Pasted } from "./form.ts";

/** The files that are open, by name. Only what was read from them outlives a reload. */
const files = new Map<string, Uint8Array>();

export function pastedFrom<Read>({ file, text }: Pick<Intake, "file" | "text">): Pasted<Read> {
  if (file) files.set(file.name, file.bytes);
  return { text, fileName: file?.name, answers: {} };
}

interface Props<Read> {
  label: string;
  placeholder: string;
  wanted: Wanted;
  value: Pasted<Read>;
  error: string;
  isFirst?: boolean;
  read(bytes: Uint8Array, answers: Options): Promise<Read>;
  onChange(change: (own: Pasted<Read>) => Pasted<Read>): void;
  /** What was read, in words and with its choices. */
  children(source: Source): ComponentChildren;
}

export function PastedTable<Read>({
  label,
  placeholder,
  wanted,
  value,
  error,
  isFirst,
  read,
  onChange,
  children,
}: Props<Read>) {
  const [{ text = "", fileName, answers }, id, line, fault] = [value, useId(), useSignal(0), useSignal("")];
  const file = files.get(fileName ?? "");
  const [bytes, version] = useMemo(
    () => [file ?? (text.trim() ? new TextEncoder().encode(text) : undefined), Math.random()] as const,
    [file, text],
  );
  const [reading, isBusy] = useLatest<Reading<Read> | undefined>(
    [version, answers],
    async () => bytes && attempt(read(bytes, answers)),
  );
  useEffect(() => {
    if (!isBusy && bytes) onChange((own) => ({ ...own, read: reading?.read }));
  }, [reading, isBusy]);

  const open = async (chosen: File | undefined) => {
    try {
      const taken = chosen && pastedFrom<Read>({ file: { name: chosen.name, bytes: await bytesOf(chosen) } });
      if (taken) onChange(() => taken);
      fault.value = "";
    } catch (thrown) {
      fault.value = messageOf(thrown);
    }
  };
  const drop = (event: DragEvent) => {
    if (!event.dataTransfer?.files[0]) return;
    event.preventDefault();
    void open(event.dataTransfer.files[0]);
  };
  const source: Source = {
    bytes: bytes ?? new Uint8Array(),
    name: fileName ?? "",
    answers,
    answer: (changes) =>
      onChange((own) => ({ ...own, answers: changed(own.answers, changes), read: bytes ? undefined : own.read })),
    showLine: (own) => (line.value = own),
  };
  return (
    <div class="pasted">
      <div class="field">
        <div class="caption">
          <label for={id}>{label}</label>
          <label class="file">
            {fileName ?? t("or open a file")}
            <input type="file" class="unseen" onChange={(event) => open(event.currentTarget.files?.[0])} />
          </label>
        </div>
        <textarea
          id={id}
          class="code"
          rows={3}
          autofocus={isFirst}
          placeholder={placeholder}
          aria-invalid={error !== ""}
          value={text}
          onDrop={drop}
          onInput={({ currentTarget }) => onChange(() => pastedFrom({ text: currentTarget.value }))}
        />
      </div>
      {value.read ? children(source) : bytes && <Stopped reading={isBusy ? undefined : reading} source={source} />}
      <small class="error">{fault.value || error}</small>
      {bytes && (
        <More title={t("See how it is read")} paths={[]}>
          <div class="import">
            <RawGrid key={version} source={source} wanted={wanted} line={line.value} />
          </div>
        </More>
      )}
    </div>
  );
}
