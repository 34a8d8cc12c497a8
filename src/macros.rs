pub use pjp_macros::domain;

#[macro_export]
macro_rules! formula {
    ($($module:ident)::+, $($formula:tt)+) => {
        $($module)::+::__query! { formula [$($module)::+] $($formula)+ }
    };
}

#[macro_export]
macro_rules! term {
    ($($module:ident)::+, $($term:tt)+) => {
        $($module)::+::__query! { term [$($module)::+] $($term)+ }
    };
}
