@import dev.spillway.console.http.Problem
@import dev.spillway.console.page.Show
@param Problem problem
@template.layout(title = problem.title(), section = "", content = @`
  <section class="card empty">
    <h1>${problem.title()}</h1>
    <p class="lines">${Show.title(problem.detail())}</p>
    <a class="button" href="/">Back to the start</a>
  </section>
`)
