@import java.util.List
@param List<String> all
@param List<String> chosen
<fieldset class="checks">
  <legend>Repair</legend>
  @for(String repair : all)<label><input type="checkbox" name="repair" value="${repair}" checked="${chosen.contains(repair)}">${repair}</label>@endfor
</fieldset>
