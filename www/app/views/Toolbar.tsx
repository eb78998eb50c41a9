/** One row at any width. On a phone the lesser buttons fold into a menu. */

import { useSignal } from "@preact/signals";
import { t } from "../language.ts";
import { dialog, editing } from "../state/view.ts";

const DIALOGS = { share: t("Share"), export: t("Export"), settings: t("Settings"), help: t("Help") } as const;

export function Toolbar() {
  const isOpen = useSignal(false);
  const choose = (action: () => void) => () => {
    isOpen.value = false;
    action();
  };
  return (
    <header class="toolbar">
      <span class="brand">Tailrace</span>
      <button type="button" onClick={choose(() => (dialog.value = "scenarios"))}>
        {t("Scenarios")}
      </button>
      <button type="button" class="primary" onClick={choose(() => (dialog.value = "plan"))}>
        {t("Plan my river")}
      </button>
      <button
        type="button"
        class="menu"
        aria-label={t("Menu")}
        aria-expanded={isOpen.value}
        onClick={() => (isOpen.value = !isOpen.value)}
      >
        <svg viewBox="0 0 10 10" width="13" height="13" aria-hidden="true">
          <path stroke="currentColor" stroke-width="1.3" d="M0 1.5h10M0 5h10M0 8.5h10" />
        </svg>
      </button>
      <div class="actions">
        <button
          type="button"
          aria-pressed={editing.value !== null}
          onClick={choose(() => (editing.value = editing.value ? null : "parts"))}
        >
          {t("Edit")}
        </button>
        {(Object.keys(DIALOGS) as (keyof typeof DIALOGS)[]).map((name) => (
          <button key={name} type="button" onClick={choose(() => (dialog.value = name))}>
            {DIALOGS[name]}
          </button>
        ))}
      </div>
    </header>
  );
}
