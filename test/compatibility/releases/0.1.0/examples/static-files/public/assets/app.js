const { text } = await (await fetch("/api/greeting")).json();
document.querySelector("h1").textContent = `${text}, at ${location.pathname}`;
