/** The unit that a file is in, and whether it fits the place that the values are for. */

import type { Imported } from "tailrace-files";
import { t } from "../../language.ts";
import type { Slot } from "../../scenario/series.ts";
import { symbol, unitsOf } from "../../scenario/units.ts";
import { SelectField, TextField } from "../fields.tsx";
import { unitChoices } from "../SeriesField.tsx";
import { plainKind } from "./targets.ts";

type Stated = Pick<Imported, "unit"> & Partial<Pick<Imported, "other_unit">>;

function choicesFor(slot: Slot): Record<string, string> {
  if (slot.quantity === "plain") return { none: t("None: take the numbers as they are") };
  // A curve turns levels into a storage limit.
  const levels = slot.quantity === "storage" && slot.node?.curve ? unitsOf("level") : [];
  return {
    ...unitChoices(slot.quantity),
    ...Object.fromEntries(levels.map(({ name }) => [name, t("{name}, as a level", { name })])),
  };
}

export function unitText({ unit, other_unit }: Stated): string {
  return unit ? symbol(unit) : (other_unit?.text ?? "");
}

/** Why a series' unit will not do, or nothing. */
export function unitFault(slot: Slot, read: Stated): string {
  const fits =
    slot.quantity === "plain"
      ? !read.unit && [undefined, "other", plainKind(slot)].includes(read.other_unit?.kind)
      : Object.hasOwn(choicesFor(slot), read.unit ?? "");
  if (fits) return "";
  return unitText(read)
    ? t("The file is in {unitText}, which does not fit here.", { unitText: unitText(read) })
    : t("The file does not say. Choose it.");
}

interface Props {
  slot: Slot;
  read: Stated;
  /** What the user has said that it is. */
  given: string | undefined;
  /** Whose unit it is, where there are several. */
  of?: string;
  onChange(unit: string | undefined): void;
}

export function UnitField({ slot, read, given, of, onChange }: Props) {
  const [choices, fault] = [choicesFor(slot), unitFault(slot, read)];
  return (
    <>
      <SelectField
        label={of ? t("Unit of {of}", { of }) : t("Unit")}
        of={choices}
        value={read.unit ?? (read.other_unit?.text || (slot.quantity === "plain" ? "none" : ""))}
        error={fault}
        onChange={onChange}
      />
      {!of && (
        <TextField
          label={t("Or write the unit")}
          value={given && !Object.hasOwn(choices, given) ? given : ""}
          help={slot.quantity === "plain" ? t("Such as ct/kWh, kW or %.") : t("Such as l/s, or 1000 m3/day.")}
          onCommit={(text) => onChange(text || undefined)}
        />
      )}
    </>
  );
}
