@import dev.spillway.console.page.Show
@import java.time.Instant
@import java.time.ZoneOffset
@param Instant time
<time datetime="${time.toString()}">${Show.time(time, ZoneOffset.UTC)} UTC</time>
