// Says beside the field that a file is too large, before it is sent. The server checks too.
document.addEventListener("change", ({ target }) => {
  if (!target.matches("[data-most-bytes]")) return;
  const problem = target.files[0]?.size > Number(target.dataset.mostBytes) ? target.dataset.tooLarge : "";
  target.setCustomValidity(problem);
  target.classList.toggle("is-invalid", Boolean(problem));
  target.setAttribute("aria-invalid", Boolean(problem));
  target.parentElement.querySelector(".problem").textContent = problem;
});
