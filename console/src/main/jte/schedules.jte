@import dev.spillway.console.page.SchedulesPage
@param SchedulesPage.View view
@template.layout(title = "Schedules", section = "schedules", content = @`
  <header class="top"><div><h1>Schedules</h1><p>Import the new files of a folder, bucket or server at set times.</p></div></header>
  <div class="node">
    <div hx-get="/live/schedules" hx-trigger="every 2s" data-live>@template.schedulelist(view.schedules())</div>
    <form class="card stack" method="post" action="/schedules">
      <h2>New schedule</h2>
      @template.notice("bad", view.error())
      <label class="field">Name<input name="name" value="${view.form().text("name")}" required placeholder="nightly-feed" autofocus="${!view.error().isEmpty()}"></label>
      <label class="field">Source<input name="source" value="${view.form().text("source")}" required placeholder="/data/feeds/*.xml" spellcheck="false"><span class="hint">Under ${view.allowed()}</span></label>
      <label class="field">Times<input name="cron" class="mono" value="${view.form().optional("cron").orElse("30 2 * * *")}" required><span class="hint">Minute, hour, day, month and weekday, as in cron</span></label>
      <label class="field">Zone<input name="zone" value="${view.form().optional("zone").orElse("UTC")}" spellcheck="false"><span class="hint">Such as Europe/Berlin</span></label>
      <label class="field short">Feed<input name="feed" value="${view.form().text("feed")}" placeholder="none" spellcheck="false"></label>
      <label class="field">Key<input name="key" value="${view.form().text("key")}" placeholder="none" spellcheck="false"><span class="hint">For a new feed, as in @sku. A feed remembers its key</span></label>
      <label class="field">Mapping<select name="mapping"><option value="">Inferred from each file</option>@template.mappings(view.mappings(), view.form().text("mapping"))</select></label>
      <label class="check"><input type="checkbox" name="sync" value="true" checked="${view.form().flag("sync")}">Delete what no file mentions</label>
      <label class="check"><input type="checkbox" name="keep_going" value="true" checked="${view.form().flag("keep_going")}">Go on after a failed file</label>
      <label class="check"><input type="checkbox" name="undo_on_failure" value="true" checked="${view.form().flag("undo_on_failure")}">Undo a file that fails</label>
      <label class="field">Hold a file that would change more than<input name="max_changed" value="${view.form().text("max_changed")}" placeholder="no limit" inputmode="decimal"><span class="hint">Percent of the records</span></label>
      <button class="primary">Add schedule</button>
    </form>
  </div>
`)
