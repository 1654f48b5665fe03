@import dev.spillway.common.failure.Phrases
@import dev.spillway.console.page.Forecasts
@import dev.spillway.console.page.Show
@import dev.spillway.engine.job.Forecast
@param Forecasts forecasts
@if(forecasts.all().size() > 1)<p class="notice" role="status">${forecasts.total()}</p>@endif
@for(Forecast forecast : forecasts.shown())
  <section class="card flush">
    <header><h2>What ${Show.file(forecast.name())} would change</h2><span class="hint">${Phrases.count(forecast.job().records(), "record")}${forecast.job().counts().describe()}. This is a dry run: nothing is stored yet.</span></header>
    @if(forecast.job().error() != null)<pre class="notice bad" role="alert">${Show.message(forecast.job().error())}</pre>@endif
    @template.remarks(forecast.alterations().stream().map(alteration -> "It would " + alteration + ".").toList())
    @template.remarks(forecast.remarks())
    @template.changelist(forecast.tables(), forecast.changes(), false)
  </section>
@endfor
