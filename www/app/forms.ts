/** The forms that the first view does not need. They are bundled apart, and fetched when one is first opened. */
export { Editor } from "./editor/Editor.tsx";
export { ImportDialog } from "./editor/import/ImportDialog.tsx";
export { PlanDialog } from "./plan/PlanDialog.tsx";
