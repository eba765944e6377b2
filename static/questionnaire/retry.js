// A poor connection can drop one of the other scripts. Without them, no answer is kept while offline.

addEventListener(
  "error",
  ({ target: failed }) => {
    if (!failed.matches?.("script")) return;
    const fetchAgain = ({ src }, onload) => document.head.append(Object.assign(document.createElement("script"), { src, onload }));
    const main = document.getElementById("main-script") ?? failed;
    setTimeout(() => fetchAgain(failed, () => failed.src === main.src || fetchAgain(main)), 1000);
  },
  true,
);

// Until they have come, a form that is posted offline would end on the browser's error page.
document.addEventListener("submit", (event) => navigator.onLine || event.preventDefault());
