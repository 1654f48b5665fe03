@import dev.spillway.common.failure.Phrases
@import dev.spillway.console.http.Links
@import dev.spillway.indexer.database.Page
@param Page<?> page
@param String link
@param String noun
@param String parameter = "page"
<nav class="pager" aria-label="Pages">
  <span>${Phrases.count(page.total(), noun)}@if(page.pages() > 1) · page ${Phrases.number(page.page())} of ${Phrases.number(page.pages())}@endif</span>
  @if(page.page() > 1)<a id="previous-${parameter}" class="button small" rel="prev" href="${Links.to(link, parameter, String.valueOf(Math.min(page.pages(), page.page() - 1)))}">Previous</a>@endif
  @if(page.page() < page.pages())<a id="next-${parameter}" class="button small" rel="next" href="${Links.to(link, parameter, String.valueOf(page.page() + 1))}">Next</a>@endif
</nav>
