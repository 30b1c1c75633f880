// Saves the notebook that publishing/downloads.py wrote, with this site's address in it.
// It comes as a script, because a page opened from disk may not fetch or save a file.
document.querySelector(".btn-download-source-button")?.addEventListener("click", (event) => {
  event.preventDefault();
  const plain = event.currentTarget.href;
  const name = plain.split("/").pop();
  const root = new URL(document.documentElement.dataset.content_root, location.href);
  // A bracket would end a Markdown link.
  const address = root.href.replaceAll("(", "%28").replaceAll(")", "%29");
  const script = document.createElement("script");
  script.src = `${root}_static/downloads/${name}.js`;
  script.onerror = () => location.assign(plain);
  script.onload = () => {
    const text = script.notebook[location.protocol === "file:" ? "onDisk" : "served"];
    const file = new Blob([text.replaceAll("menus-site:/", () => address)], {
      type: "application/x-ipynb+json",
    });
    const link = document.createElement("a");
    link.href = URL.createObjectURL(file);
    link.download = name;
    link.click();
  };
  document.head.append(script);
});

// pip can fetch the wheel itself, from wherever the reader found the site.
for (const name of document.querySelectorAll(".menus-wheel")) {
  name.textContent = `statistical-menus[book] @ ${new URL(name.dataset.href, location.href)}`;
}
