"use strict";
// Narrows the page to the routes and types that have every word of the search. Without this script the page is whole.
const form = document.querySelector("form");
const box = form.querySelector("input");

const entries = [...document.querySelectorAll(".part > details, .part > section")].map((element) => {
	const heading = element.firstElementChild;
	const isRoute = element.matches("details");
	const text = isRoute ? heading.textContent + " " + element.dataset.words : element.innerText;
	return {element, heading, isRoute, text: text.toLowerCase()};
});

const counted = (n, noun) => `${n} ${noun}${n === 1 ? "" : "s"}`;

function narrow() {
	const words = box.value.toLowerCase().split(/\s+/).filter(Boolean);
	for (const {element, text} of entries) element.hidden = !words.every((word) => text.includes(word));
	for (const part of document.querySelectorAll(".part")) part.hidden = !part.querySelector(":scope > :is(details, section):not([hidden])");
	document.getElementById("introduction").hidden = words.length > 0;

	const found = entries.filter(({element}) => !element.hidden);
	const routes = found.filter(({isRoute}) => isRoute).length;
	const summary = found.length > 0 ? `Found ${counted(routes, "route")} and ${counted(found.length - routes, "type")}.` : "Nothing has all of those words.";
	form.querySelector("[role=status]").textContent = words.length > 0 ? summary : "";
	return found;
}

function clear() {
	box.value = "";
	narrow();
}

box.addEventListener("input", () => {
	narrow();
	// The results begin just under the box, wherever the page had been scrolled to.
	const title = document.querySelector("h1").getBoundingClientRect();
	if (title.bottom < 0) scrollBy(0, title.bottom);
});

// Enter goes to the first result.
form.addEventListener("submit", (event) => {
	event.preventDefault();
	const [first] = narrow();
	if (first?.isRoute) first.element.open = true;
	(first?.isRoute ? first.heading : first?.element)?.focus();
});

document.addEventListener("keydown", (event) => {
	if (event.key === "/" && event.target !== box && !event.ctrlKey && !event.metaKey) {
		event.preventDefault();
		box.focus();
		box.select();
	} else if (event.key === "Escape") {
		clear();
	}
});

// A link may lead to something that the search has hidden.
document.addEventListener("click", (event) => {
	const link = event.target.closest("a[href^='#']");
	if (link && document.getElementById(link.getAttribute("href").slice(1))?.closest("[hidden]")) clear();
});

form.hidden = false;
