/** Stand-ins for the forms, which fetch them when they are first shown. */

import { signal } from "@preact/signals";
import { useEffect } from "preact/hooks";
import type * as Forms from "../forms.ts";
import { loadLaterSentences, t } from "../language.ts";
import { warn } from "../state/notices.ts";

const forms = signal<typeof Forms | null>(null);

async function fetchForms(): Promise<void> {
  try {
    await loadLaterSentences();
    forms.value = await import("../forms.ts");
  } catch {
    warn(
      "forms",
      t("This part of the page could not be fetched. Check the connection, and reload: your work is kept."),
    );
  }
}

function onDemand(name: keyof typeof Forms) {
  return () => {
    useEffect(() => void fetchForms(), []);
    const Form = forms.value?.[name];
    return Form ? <Form /> : null;
  };
}

export const Editor = onDemand("Editor");
export const ImportDialog = onDemand("ImportDialog");
export const PlanDialog = onDemand("PlanDialog");
