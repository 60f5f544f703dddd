// Its tables are large and most jobs read UTF-8 alone, so it loads on first use. This file is
// CommonJS because a plain `require` is the one lazy, synchronous load that bundlers follow.
function iconv(): typeof import('iconv-lite') {
  return require('iconv-lite');
}

export = iconv;
