@param String title
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="htmx-config" content="{&quot;allowEval&quot;:false,&quot;allowScriptTags&quot;:false,&quot;includeIndicatorStyles&quot;:false,&quot;historyEnabled&quot;:false,&quot;defaultSettleDelay&quot;:0,&quot;attributesToSettle&quot;:[]}">
<title>${title} · Spillway</title>
<link rel="icon" href="/assets/logo.svg">
<link rel="stylesheet" href="/assets/base.css">
<link rel="stylesheet" href="/assets/pages.css">
<script src="/assets/theme.js"></script>
<script src="/assets/htmx.js" defer></script>
<script src="/assets/console.js" defer></script>
<script src="/assets/upload.js" defer></script>
<script src="/assets/editor.js" defer></script>
<script src="/assets/import.js" defer></script>
