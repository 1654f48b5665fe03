@param String yaml
<div class="code">
  <div class="gutter" aria-hidden="true"></div>
  <div class="sheet"><pre aria-hidden="true"></pre><textarea id="yaml" name="yaml" aria-label="YAML" wrap="off" spellcheck="false" autocapitalize="off">
${yaml}</textarea></div>
</div>
