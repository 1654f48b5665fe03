@import dev.spillway.console.page.Show
@import gg.jte.Content
@import java.util.List
@param String title
@param String section
@param Content content
<!DOCTYPE html>
<html lang="en">
<head>@template.head(title)</head>
<body class="shell">
<a class="skip" href="#main">Skip to the content</a>
<header class="side">
  <a class="brand" href="/"><img src="/assets/logo.svg" alt="" width="28" height="28">Spillway</a>
  <nav aria-label="Sections">
    @for(String each : List.of("import", "feeds", "jobs", "nodes", "search", "schedules", "settings"))
      <a href="/${each}" aria-current="${each.equals(section) ? "page" : null}">@template.icon(each)${Show.title(each)}</a>
    @endfor
  </nav>
  <div class="side-end">
    <button type="button" class="quiet" data-theme-switch>@template.icon("theme")<span>Theme</span></button>
    <form method="post" action="/logout"><button class="quiet">@template.icon("leave")<span>Log out</span></button></form>
  </div>
</header>
<main id="main">
  <p id="trouble" class="notice bad" role="alert" hidden></p>
  ${content}
</main>
</body>
</html>
