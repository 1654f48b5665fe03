@param String value
@if(value == null)<td class="none">—</td>@else<td>${value}</td>@endif
