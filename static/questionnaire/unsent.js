// On a closed study's page: says so if this device still holds answers, or a meeting's vote.

try {
  const warning = document.getElementById("unsent");
  const vote = `riskapp:vote:${warning.dataset.home.slice(-9)}`; // As in meeting/phone.js.
  warning.hidden = !Object.keys(localStorage).some((key) => key === vote || key.startsWith(warning.dataset.outbox));
  localStorage.removeItem(vote); // A vote cannot count later. Answers can, if the study is opened again.
} catch {
  // Without storage, nothing is held.
}
