@import dev.spillway.console.page.Box
@import java.util.List
@param List<Box> boxes
<ul>
  @for(Box box : boxes)
    <li>
      @if(box.link().isEmpty())
        <button type="button" class="box ${box.role()}" data-table="${box.name()}" aria-pressed="${String.valueOf(box.chosen())}" title="${box.name()}: a ${box.role()}"><strong>${box.shortName()}</strong><span>${box.rows()}</span></button>
      @else
        <a class="box ${box.role()}" href="${box.link()}" aria-current="${box.chosen() ? "true" : null}" title="${box.name()}: a ${box.role()}"><strong>${box.shortName()}</strong><span>${box.rows()}</span></a>
      @endif
      @if(!box.inner().isEmpty())@template.diagram(box.inner())@endif
    </li>
  @endfor
</ul>
