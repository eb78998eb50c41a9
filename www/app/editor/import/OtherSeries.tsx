/** A file's other series: each can be added to the chosen one, or go to another part of the river. */

import type { Signal } from "@preact/signals";
import { intake } from "../../files/intake.ts";
import { t } from "../../language.ts";
import { getAt, pathText } from "../../scenario/paths.ts";
import { type Slot, slots } from "../../scenario/series.ts";
import { scenario } from "../../state/document.ts";
import { More, SelectField } from "../fields.tsx";
import type { Source } from "./reading.ts";

/** A file with more series than this has the rest imported one at a time. */
const MOST_LISTED = 60;

/** By a series' name, the path that it goes to. Series with one path are added together. */
export type Destinations = Record<string, string>;

interface Props {
  source: Source;
  slot: Slot;
  names: string[];
  destinations: Signal<Destinations>;
}

/** The words of a text, each between spaces, so that one name can be looked for in another. */
function words(text: string): string {
  return ` ${text
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]+/gu, " ")
    .trim()} `;
}

/** Offers to send each series to the part that it names, where several name one each. */
export function MatchByName({ source, slot, names, destinations }: Props) {
  const alike = slots(scenario.value).filter(
    ({ path }) => path[0] === slot.path[0] && pathText(path.slice(2)) === pathText(slot.path.slice(2)),
  );
  const isNamed = (name: string, { path }: Slot) =>
    ["id", "name"].some((field) => {
      const own = getAt<string>(scenario.value, [...path.slice(0, 2), field]);
      return own && words(name).includes(words(own));
    });
  const pairs = names.flatMap((name) => {
    const named = alike.filter((other) => isNamed(name, other));
    return named.length === 1 ? named.map(({ path }) => ({ name, path })) : [];
  });
  const [first, ...rest] = pairs;
  if (!first || rest.length === 0 || new Set(pairs.map(({ path }) => path)).size < pairs.length) return null;
  const match = () => {
    destinations.value = Object.fromEntries(rest.map(({ name, path }) => [name, pathText(path)]));
    intake.value = { ...intake.value, path: first.path };
    source.answer({ column: first.name });
  };
  return (
    <button type="button" class="primary" onClick={match}>
      {t("Send {count} series to the parts that they name", { count: pairs.length })}
    </button>
  );
}

export function OtherSeries({ source, slot, names, destinations, chosen }: Props & { chosen: string }) {
  const [own, added] = [pathText(slot.path), source.answers.add ?? []];
  const others = intake.value?.asRecord ? [] : slots(scenario.value).filter(({ path }) => pathText(path) !== own);
  const choices = {
    "": t("Not used"),
    [own]: t("Add it to {chosen}", { chosen }),
    ...Object.fromEntries(others.map(({ path, title }) => [pathText(path), title])),
  };
  const send = (name: string, path: string) => {
    destinations.value = { ...destinations.value, [name]: path === own ? "" : path };
    if ((path === own) !== added.includes(name))
      source.answer({ column: chosen, add: path === own ? [...added, name] : added.filter((other) => other !== name) });
  };
  return (
    <More title={t("Use the file's other series too")} paths={[]}>
      <div class="fields">
        {names
          .filter((name) => name !== chosen)
          .slice(0, MOST_LISTED)
          .map((name) => (
            <SelectField
              key={name}
              label={name}
              of={choices}
              value={added.includes(name) ? own : (destinations.value[name] ?? "")}
              onChange={(path) => send(name, path)}
            />
          ))}
      </div>
    </More>
  );
}
