/** What the page can do, in a few lines. */
import { t } from "../language.ts";
import { dialog } from "../state/view.ts";
import { Dialog } from "./controls.tsx";

export const MANUAL = "docs/index.html";

const TIPS = [
  t("Plan my river makes a schedule from your own inflows, storage, plant and demands."),
  t("Click a shortage, a spill or a level, in a picture or in the operating table, to be told why."),
  t("Drag along a chart to zoom all of them in time."),
  t("Edit opens every field. With it open, drag from one node of the cascade to another to join them."),
  t("A schedule knows all its inflows in advance. What to release now, and the operating rules, do not."),
  t("Everything runs in this browser; nothing is sent anywhere."),
];

export function HelpDialog() {
  return (
    <Dialog title={t("Help")} onClose={() => (dialog.value = null)}>
      <ul>
        {TIPS.map((tip) => (
          <li key={tip}>{tip}</li>
        ))}
      </ul>
      <p>
        <a href={MANUAL}>{t("Read the manual")}</a>
      </p>
    </Dialog>
  );
}
