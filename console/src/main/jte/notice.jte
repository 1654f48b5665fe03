@import dev.spillway.console.page.Show
@param String kind
@param String text
@if(!text.isEmpty())<p class="notice ${kind}" role="${kind.equals("bad") ? "alert" : "status"}">${Show.message(text)}</p>@endif
