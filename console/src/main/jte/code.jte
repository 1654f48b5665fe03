@param String yaml
<div class="code">
  <div class="gutter" aria-hidden="true"></div>
  <textarea id="yaml" name="yaml" aria-label="Mapping" wrap="off" spellcheck="false" autocapitalize="off">
${yaml}</textarea>
</div>
