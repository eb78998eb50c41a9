/** The link, and the two ways to embed a scenario. */

import { useSignal } from "@preact/signals";
import { useId, useMemo } from "preact/hooks";
import { messageOf } from "../../shared/errors.ts";
import { t } from "../language.ts";
import { titleOf } from "../scenario/text.ts";
import { link } from "../state/address.ts";
import { saveFile, scenario } from "../state/document.ts";
import { dialog } from "../state/view.ts";
import { Choice, Dialog, Tick } from "./controls.tsx";
import { DEFAULT_PANELS, PANELS, SLIDERS } from "./Embed.tsx";

/** Mail and chat programs often cut a longer link. */
const SAFE_LENGTH = 2_000;

function Copyable({ label, text, rows }: { label: string; text: string; rows: number }) {
  const [said, id] = [useSignal(""), useId()];
  const copy = async () => {
    try {
      await navigator.clipboard.writeText(text);
      said.value = t("Copied.");
    } catch {
      (document.getElementById(id) as HTMLTextAreaElement).select();
      said.value = t("Selected: press Ctrl+C.");
    }
  };
  return (
    <div class="field">
      <div class="caption">
        <label for={id}>{label}</label>
        <span class="group">
          <span role="status">{said.value}</span>
          <button type="button" aria-label={t("Copy the {label}", { label: label.toLowerCase() })} onClick={copy}>
            {t("Copy")}
          </button>
        </span>
      </div>
      <textarea
        id={id}
        class="code"
        readOnly
        rows={rows}
        value={text}
        onFocus={(event) => event.currentTarget.select()}
      />
    </div>
  );
}

function Ticks({
  legend,
  of,
  chosen,
  onChange,
}: {
  legend: string;
  of: Record<string, string>;
  chosen: string[];
  onChange(chosen: string[]): void;
}) {
  const toggle = (name: string, checked: boolean) =>
    onChange(Object.keys(of).filter((other) => (other === name ? checked : chosen.includes(other))));
  return (
    <fieldset>
      <legend>{legend}</legend>
      {Object.entries(of).map(([name, label]) => (
        <Tick key={name} label={label} checked={chosen.includes(name)} onChange={(checked) => toggle(name, checked)} />
      ))}
    </fieldset>
  );
}

function Embedding({ address }: { address: string }) {
  const [panels, sliders, theme] = [useSignal(DEFAULT_PANELS), useSignal<string[]>([]), useSignal("auto")];
  const [site = "", fragment] = address.split("#");
  const options = Object.entries({
    panels: panels.value.join(),
    sliders: sliders.value.join(),
    theme: theme.value,
  }).filter(([, value]) => value && value !== "auto");
  const source = `${site}?${["embed", ...options.map(([name, value]) => `${name}=${value}`)].join("&")}#${fragment}`;
  const quoted = (text: string) => `"${text.replace(/[&"<>]/g, (mark) => `&#${mark.charCodeAt(0)};`)}"`;
  const attributes = [...options, ["link", `#${fragment}`]]
    .map(([name, value = ""]) => ` ${name}=${quoted(value)}`)
    .join("");
  return (
    <>
      <h3>{t("Embed it in a page")}</h3>
      <Ticks legend={t("Panels")} of={PANELS} chosen={panels.value} onChange={(chosen) => (panels.value = chosen)} />
      <Ticks
        legend={t("Sliders for the reader")}
        of={SLIDERS}
        chosen={sliders.value}
        onChange={(chosen) => (sliders.value = chosen)}
      />
      <Choice
        label={t("Theme")}
        of={{ auto: t("As the reader's system"), light: t("Light"), dark: t("Dark") }}
        value={theme.value}
        onChange={(value) => (theme.value = value)}
      />
      <Copyable
        label={t("Script snippet")}
        rows={3}
        text={`<script src=${quoted(new URL("embed.js", site).href)}></script>\n<tailrace-scenario${attributes}></tailrace-scenario>`}
      />
      <Copyable
        label={t("Frame snippet")}
        rows={3}
        text={`<iframe src=${quoted(source)} title=${quoted(titleOf(scenario.value))} width="100%" height="760" loading="lazy" frameborder="0"></iframe>`}
      />
      <h3>{t("Preview")}</h3>
      <iframe key={source} class="preview" title={t("Preview of the embed")} src={source} />
    </>
  );
}

export function ShareDialog() {
  const made = useMemo(() => {
    try {
      return { address: link() };
    } catch (error) {
      return { fault: messageOf(error) };
    }
  }, []);
  const isLong = (made.address?.length ?? 0) > SAFE_LENGTH;
  return (
    <Dialog title={t("Share")} onClose={() => (dialog.value = null)}>
      {made.address && <Copyable label={t("Link to this view")} rows={3} text={made.address} />}
      {made.address && (
        <p class="note">
          {t("It holds the scenario, the solver, the seed and what you are looking at. Nothing is sent to a server.")}
        </p>
      )}
      {(made.fault || isLong) && (
        <p class="notice warning">
          <span>
            {made.fault
              ? t("There is no link until this is mended: {fault}", { fault: made.fault })
              : t("This link has {count} characters, and mail and chat may cut it. Send the file instead.", {
                  count: made.address?.length.toLocaleString("en"),
                })}
          </span>
          <button type="button" onClick={saveFile}>
            {t("Save the scenario file")}
          </button>
        </p>
      )}
      {made.address && <Embedding address={made.address} />}
    </Dialog>
  );
}
