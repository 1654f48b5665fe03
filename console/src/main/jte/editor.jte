@import dev.spillway.console.page.ImportPage
@param ImportPage.Editor editor
@template.notice("bad", editor.error())
<input type="hidden" name="mark" value="${editor.mark()}">
@template.code(editor.yaml())
@template.remarks(editor.remarks())
