@import dev.spillway.console.page.SchedulesPage
@import dev.spillway.console.page.Show
@import dev.spillway.indexer.schedule.Schedule
@import java.time.Instant
@import java.util.List
@param List<SchedulesPage.Shown> schedules
@if(schedules.isEmpty())
  <section class="card empty"><h2>No schedule yet</h2><p>A schedule takes the files that are new or have changed, each exactly once.</p></section>
@endif
@for(SchedulesPage.Shown shown : schedules)
  !{Schedule schedule = shown.schedule(); String toggle = shown.next().isEmpty() ? "resume" : "pause";}
  <section class="card flush">
    <header>
      <h2>${schedule.name()} <span class="badge ${shown.next().isEmpty() ? "cancelled" : "done"}">${shown.next().isEmpty() ? "paused" : "active"}</span></h2>
      <form method="post" action="${shown.link("run")}"><button id="run-${schedule.name()}" class="small">Run now</button></form>
      <form method="post" action="${shown.link(toggle)}"><button id="toggle-${schedule.name()}" class="small">${Show.title(toggle)}</button></form>
      <button id="remove-${schedule.name()}" type="button" class="small" hx-post="${shown.link("remove")}" hx-confirm="Remove ${schedule.name()}, and forget which files it has taken? What it has loaded stays.">Remove</button>
    </header>
    <table class="pairs"><tbody>
      <tr><th scope="row">Source</th><td>${schedule.source()}</td></tr>
      <tr><th scope="row">When</th><td><code>${schedule.cron()}</code> in ${schedule.zone().getId()}${schedule.sync() ? ", deleting what no file mentions" : ""}${schedule.keepGoing() ? ", going on after a failed file" : ""}${schedule.undoOnFailure() ? ", undoing a file that fails" : ""}${schedule.maxChanged().map(", holding a file that would change over %s%%"::formatted).orElse("")}</td></tr>
      @if(!shown.next().isEmpty())<tr><th scope="row">Next</th><td>@for(Instant time : shown.next())<span class="badge">${Show.time(time, schedule.zone()).replaceFirst(":00$", "")}</span> @endfor</td></tr>@endif
    </tbody></table>
    @if(shown.runs().total() == 0)<p class="pager">It has not run yet.</p>@else@template.runtable(shown)@endif
    @if(shown.runs().pages() > 1)<p class="pager"><a id="runs-${schedule.name()}" href="${shown.link("runs")}">All runs</a></p>@endif
  </section>
@endfor
