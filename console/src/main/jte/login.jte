@import dev.spillway.console.page.LoginPage
@param LoginPage.View view
<!DOCTYPE html>
<html lang="en">
<head>@template.head("Log in")</head>
<body class="login">
<main class="card">
  <h1 class="brand"><img src="/assets/logo.svg" alt="" width="32" height="32">Spillway</h1>
  <form method="post" action="/login" class="stack">
    @template.notice("bad", view.wrong() ? "That is not this console's token." : "")
    <input type="hidden" name="next" value="${view.next()}">
    <label class="field">Token<input type="password" name="token" required autofocus autocomplete="current-password"></label>
    <button class="primary">Log in</button>
    <p class="hint">The link that <code>spillway up</code> prints logs you in. Its token is the setting <code>console.token</code>, or else in <code>console/token</code> in Spillway's home.</p>
  </form>
</main>
</body>
</html>
