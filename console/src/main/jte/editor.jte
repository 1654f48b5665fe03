@import dev.spillway.console.page.ImportPage
@param ImportPage.Editor editor
@template.notice("bad", editor.error())
@template.code(editor.yaml())
@template.remarks(editor.remarks())
