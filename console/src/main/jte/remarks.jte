@import dev.spillway.console.page.Show
@import java.util.List
@param List<String> remarks
@for(String remark : remarks.stream().limit(20).toList())
  @if(remark.startsWith("warning: "))@template.notice("warn", remark.substring("warning: ".length()))
  @else <p class="notice">${Show.message(remark)}</p>@endif
@endfor
