// While a page says that something is being worked out, this keeps it up to date. Without scripts, a link does.
async function follow(pause) {
  await new Promise((resume) => setTimeout(resume, pause));
  const response = await fetch(location.href).catch(() => null);
  if (!response) return follow(5000);
  const fresh = new DOMParser().parseFromString(await response.text(), "text/html");
  const [shown, now] = [document, fresh].map((page) => page.querySelector("[data-live]"));
  if (response.redirected || !now) return location.reload();
  if (now.innerHTML !== shown.innerHTML) shown.replaceWith(now);
  if (now.querySelector("[data-pending]")) follow(Math.min(pause * 2, 1500));
}

if (document.querySelector("[data-pending]")) follow(200);
