// Reads a JSON list of formulas, sets each with four engines, and prints {engine: [error or null]}.
const fs = require("fs");

const PACKAGES = ["base", "ams", "boldsymbol", "textmacros"];

async function mathjax2() {
  const api = require("mathjax-node");
  api.config({ displayErrors: false, MathJax: { TeX: { extensions: ["boldsymbol.js"] } } });
  api.start();
  return (math) => api.typeset({ math, format: "TeX", mml: true });
}

// Versions 3 and 4 have the same modules, in folders of different names.
function laterMathjax(folder, packages) {
  const load = (name) => require(`${folder}/${name}.js`);
  for (const name of ["base/Base", "ams/Ams", "boldsymbol/Boldsymbol", "textmacros/TextMacros"]) {
    load(`input/tex/${name}Configuration`);
  }
  const { HTMLDocument } = load("handlers/html/HTMLDocument");
  const formatError = (jax, error) => { throw error; };
  const InputJax = new (load("input/tex").TeX)({ packages, formatError });
  const page = new HTMLDocument("", load("adaptors/liteAdaptor").liteAdaptor(), { InputJax });
  return (math) => page.convert(math, { end: load("core/MathItem").STATE.CONVERT });
}

const ENGINES = {
  "MathJax 2.7": mathjax2,
  "MathJax 3": () => laterMathjax("mathjax-full/js", PACKAGES.slice(0, 3)),
  "MathJax 4": () => laterMathjax("@mathjax/src/cjs", PACKAGES),
  KaTeX: () => (math) =>
    require("katex").renderToString(math, { displayMode: true, strict: false }),
};

async function main() {
  const formulas = JSON.parse(fs.readFileSync(0, "utf8"));
  const errors = {};
  for (const [name, start] of Object.entries(ENGINES)) {
    const render = await start();
    errors[name] = [];
    for (const formula of formulas) {
      try {
        await render(formula);
        errors[name].push(null);
      } catch (error) {
        errors[name].push(String(error.message ?? error).slice(0, 200));
      }
    }
  }
  process.stdout.write(JSON.stringify(errors), () => process.exit(0));
}

main();
