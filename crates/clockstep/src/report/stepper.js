for (const program of document.querySelectorAll(".program:has(.run)")) {
  const slider = program.querySelector("input");
  const states = program.querySelector("ol").children;

  function show() {
    const step = slider.valueAsNumber;
    const [state, before] = [states[step], states[step - 1]];
    program.querySelector("output").textContent = step;
    program.querySelectorAll(".now").forEach((cell, index) => {
      cell.textContent = state.children[index].textContent;
      cell.classList.toggle("changed", step > 0 && before.children[index].textContent !== cell.textContent);
    });
    for (const row of program.querySelectorAll("g[data-point]")) {
      row.classList.toggle("current", row.dataset.point === state.dataset.point);
    }
  }

  for (const button of program.querySelectorAll("button")) {
    button.addEventListener("click", () => {
      slider.valueAsNumber += Number(button.dataset.by);
      show();
    });
  }
  slider.addEventListener("input", show);
  show();
}
