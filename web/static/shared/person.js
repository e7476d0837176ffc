// Who is at the desk. A tab keeps its own name, so that two people can have a tab each.

const input = () => document.querySelector("#person");

export const person = () => sessionStorage.getItem("person") ?? "";

export function setPerson(name) {
  input().value = name.trim();
  sessionStorage.setItem("person", name.trim());
}

export function watchPerson(changed) {
  setPerson(person());
  input().addEventListener("change", () => {
    setPerson(input().value);
    changed();
  });
  input().addEventListener("keydown", ({ key }) => {
    if (key === "Enter") (document.querySelector("main [data-first]") ?? document.querySelector("nav a")).focus();
  });
}
