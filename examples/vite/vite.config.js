export default {
  base: "./",
  build: { target: "es2022" },
  // The development server would move the script away from the wasm files that lie beside it.
  optimizeDeps: { exclude: ["blackbox-lab"] },
  // Only because this example takes the package from two folders up.
  server: { fs: { allow: ["../.."] } },
};
