@import dev.spillway.console.page.SettingsPage
@param SettingsPage.Field field
@param boolean focused
!{String key = field.key(); boolean locked = !field.entry().locked().isEmpty(); boolean secret = field.setting().secret(); boolean set = !field.entry().value().isEmpty();}
<div class="setting">
  <div>
    <label for="${key}">${key}</label>
    <span class="badge ${field.entry().origin().label()}">${field.entry().origin().label()}</span>
    @if(!locked && field.setting().whyLocal().isPresent())<span class="badge">this host only</span>@endif
    @if(field.entry().awaitsRestart())<span class="badge queued">needs a restart</span>@endif
    <p class="hint" id="help-${key}">${field.setting().help()}</p>
  </div>
  <div class="field">
    @if(!locked && !secret)<input type="hidden" name="was.${key}" value="${field.entry().value()}">@endif
    @if(field.choices().isEmpty())
      <input id="${key}" name="${key}" type="${secret ? "password" : "text"}" value="${field.text()}" disabled="${locked}" autofocus="${focused}" spellcheck="false" autocomplete="${secret ? "new-password" : "off"}"
             placeholder="${secret && set ? "set, and hidden" : field.setting().defaultText().isEmpty() ? "not set" : field.setting().defaultText()}" aria-invalid="${field.error().isEmpty() ? null : "true"}" aria-describedby="help-${key} note-${key}">
    @else
      <select id="${key}" name="${key}" disabled="${locked}" aria-describedby="help-${key} note-${key}">@for(String choice : field.choices())<option selected="${choice.equals(field.text())}">${choice}</option>@endfor</select>
    @endif
    @if(secret && set && !locked)<label class="check"><input type="checkbox" name="clear" value="${key}">Remove it</label>@endif
    <span id="note-${key}" class="${field.error().isEmpty() ? "hint" : "wrong lines"}">${!field.error().isEmpty() ? field.error() : locked ? field.entry().locked() : field.setting().type().expected().equals("text") || !field.choices().isEmpty() ? "" : "Must be " + field.setting().type().expected() + "."}</span>
  </div>
</div>
