// esbuild's text loader makes a string of a .sql file.
declare module '*.sql' {
  const text: string;
  export default text;
}
