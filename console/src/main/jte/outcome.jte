@import dev.spillway.console.page.ImportPage
@param ImportPage.Outcome outcome
@template.notice(outcome.kind(), outcome.text())
