/** The answer to a click on a shortage, a flow or a level. It follows the schedule as that changes. */

import { useEffect } from "preact/hooks";
import { t } from "../language.ts";
import { asked, editPart } from "../state/view.ts";
import { useReading } from "./hooks.ts";

export function Why({ canEdit = true }: { canEdit?: boolean }) {
  const about = asked.value;
  const why = useReading((dashboard) => about && dashboard.why(about.topic, about.period), [about]);
  useEffect(() => {
    const close = ({ key }: KeyboardEvent) => {
      if (key === "Escape") asked.value = null;
    };
    window.addEventListener("keydown", close);
    return () => window.removeEventListener("keydown", close);
  }, []);
  return (
    <div class="why" role="status" aria-label={t("Why")}>
      {about && why && (
        <div>
          <p>{why.text}</p>
          <span class="group">
            {canEdit && (
              <button type="button" onClick={() => editPart(why.kind, why.index)}>
                {t("Edit this part")}
              </button>
            )}
            <button type="button" onClick={() => (asked.value = null)}>
              {t("Dismiss")}
            </button>
          </span>
        </div>
      )}
    </div>
  );
}
