@import dev.spillway.common.failure.Phrases
@import dev.spillway.console.backend.ThroughputMonitor
@import dev.spillway.console.page.JobsPage
@param JobsPage.Chart chart
@for(String service : chart.awaited())@template.notice("bad", service + " is away. Jobs go on when it is back.")@endfor
@if(!chart.throughput().missing().isEmpty())@template.notice("warn", "No " + chart.throughput().missing() + " is running. Jobs wait until one is, as under spillway up.")@endif
<section class="card pulse" aria-label="Throughput">
  <dl class="figures">
    <div><dt>Records a second</dt><dd>${Phrases.number(chart.now())}</dd></div>
    <div><dt>Unfinished jobs</dt><dd>${Phrases.number(chart.throughput().unfinished())}</dd></div>
    <div><dt>Lag, in batches</dt><dd>${Phrases.number(chart.throughput().lag())}</dd></div>
  </dl>
  <figure>
    <svg viewBox="0 0 ${ThroughputMonitor.BEATS - 1} ${JobsPage.Chart.HEIGHT}" preserveAspectRatio="none" role="img" aria-label="Records stored each second, at most ${chart.peak()}">
      <polygon points="0,${JobsPage.Chart.HEIGHT} ${chart.points()} ${ThroughputMonitor.BEATS - 1},${JobsPage.Chart.HEIGHT}"></polygon>
      <polyline points="${chart.points()}"></polyline>
    </svg>
    <figcaption><span>${ThroughputMonitor.BEATS / 60} minutes ago</span><span>peak ${Phrases.number(chart.peak())} a second</span><span>now</span></figcaption>
  </figure>
</section>
