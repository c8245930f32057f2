// JavaScript's own. None is in a hot loop, and AssemblyScript's would add 6 kB to each module.

export declare function sin(radians: f64): f64
export declare function cos(radians: f64): f64
export declare function asin(sine: f64): f64
export declare function exp(power: f64): f64
export declare function log(value: f64): f64
