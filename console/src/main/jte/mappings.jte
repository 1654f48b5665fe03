@import dev.spillway.engine.context.Mappings
@import java.util.List
@param List<Mappings.Named> mappings
@param String chosen
@for(boolean ready : new boolean[] {false, true})
  !{List<String> names = mappings.stream().filter(each -> (each.added() == null) == ready).map(Mappings.Named::name).toList();}
  @if(!names.isEmpty())
    <optgroup label="${ready ? "Ready" : "Saved"}">@for(String name : names)<option value="${name}" selected="${name.equals(chosen)}">${name}</option>@endfor</optgroup>
  @endif
@endfor
