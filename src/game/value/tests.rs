//! Every form of number against `num-rational`, which shares no code with it.

use std::hash::BuildHasher;

use itertools::Itertools;
use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{Signed, ToPrimitive};
use rand::RngExt;
use rustc_hash::FxBuildHasher;

use super::{Repr, Value, text};

fn value(text: &str) -> Value {
    text.parse().unwrap()
}

#[test]
fn every_spelling_is_read_exactly() {
    let cases = [
        ("0.1", "1/10"),
        ("-7/3", "-7/3"),
        ("4/-6", "-2/3"),
        ("+3", "3"),
        ("5.0", "5"),
        ("-.5", "-1/2"),
        ("25e-2", "1/4"),
        ("1E20", "100000000000000000000"),
        ("-0.0", "0"),
    ];
    for (text, exact) in cases {
        assert_eq!(value(text).to_string(), exact);
    }
    for bad in ["", ".", "-", "1/0", "1,5", "nan", "inf", "1e", "--1", "1_0", "1/2/3", "1e99999999"] {
        assert!(bad.parse::<Value>().is_err(), "{bad}");
    }
}

/// Numbers on both sides of the limits of each form.
fn samples(count: usize) -> Vec<BigRational> {
    let mut rng = crate::testing::rng(1);
    let mut term = move || {
        let (twos, fives) = match rng.random_range(0..4) {
            0 => (0, 0),
            1 => (rng.random_range(0..40), rng.random_range(0..20)),
            _ => [[1, 3, 17, 19, 38, 39, 255, 256, 900][rng.random_range(0..9)]; 2].into(),
        };
        let edge = BigInt::from(1) << [0, 0, 1, 31, 53, 63, 64, 111, 127][rng.random_range(0..9)];
        let odd = match rng.random_range(0..4) {
            0 => BigInt::from(1),
            1 => rng.random_range(1..30).into(),
            2 => rng.random_range(1..u64::MAX).into(),
            _ => BigInt::max(edge + rng.random_range(-1..=1), 1.into()),
        };
        (odd, BigInt::from(5).pow(fives) << twos, rng.random_range(0..6))
    };
    let number = |_| {
        let ((top, power, form), (bottom, _, sign)) = (term(), term());
        let top = if sign % 2 == 0 { top } else { -top };
        match form {
            0 => BigRational::from(top * power),
            1 => BigRational::new(top, bottom),
            2 => BigRational::new(top, bottom * power),
            _ => BigRational::new(top, power),
        }
    };
    (0..count).map(number).chain([BigRational::default()]).collect()
}

/// Also asserts that the value has the one form that its text gives.
#[track_caller]
fn assert_is(found: &Value, expected: &BigRational) {
    assert_eq!(found.to_string(), expected.to_string());
    assert!(found.number() == value(&expected.to_string()).number(), "{expected} has two forms");
}

#[test]
fn arithmetic_agrees_with_big_rationals_across_all_forms() {
    let samples = samples(90).into_iter().map(|exact| (value(&exact.to_string()), exact)).collect_vec();
    for (a, x) in &samples {
        assert_is(&a.ceil(), &x.ceil());
        assert_is(&a.pow(3), &x.pow(3));
        assert_eq!((a.to_f64(), a.is_integer()), (x.to_f64().unwrap(), x.is_integer()), "{x}");
        for (b, y) in &samples {
            assert_is(&(a + b), &(x + y));
            assert_is(&(a - b), &(x - y));
            assert_is(&(a * b), &(x * y));
            assert_is(&a.times_rounded_up(b), &(x * y).ceil());
            assert_eq!(a.cmp(b), x.cmp(y), "{x} {y}");
            let whole = Some(x * y).filter(BigRational::is_integer).and_then(|whole| whole.numer().to_i128());
            assert_eq!(a.whole_multiples()(b), whole, "{x} {y}");
            if !b.is_zero() {
                assert_is(&(a / b), &(x / y));
            }
        }
    }
}

#[test]
fn sums_products_and_scales_agree_with_big_rationals() {
    for (round, exact) in samples(600).chunks(6).enumerate() {
        let exact = exact.iter().map(|it| if round % 2 == 0 { it.abs() } else { it.clone() }).collect_vec();
        let values = exact.iter().map(|it| value(&it.to_string())).collect_vec();
        assert_is(&values.iter().sum(), &exact.iter().sum());
        assert_is(&values.iter().product(), &exact.iter().product());
        let top = exact.iter().fold(BigInt::from(1), |multiple, it| multiple.lcm(it.denom()));
        let bottom = exact.iter().fold(BigInt::from(0), |divisor, it| divisor.gcd(it.numer()));
        assert_is(&Value::integer_scale(&values), &BigRational::new(top, bottom.max(1.into())));
    }
    let longest = value("2596148429267413814265248164610.047");
    assert_eq!(std::iter::repeat_n(&longest, 200_000).sum::<Value>(), longest.times(200_000));
}

#[test]
fn a_double_is_read_as_its_decimal_spelling() {
    let mut rng = crate::testing::rng(2);
    for _ in 0..3000 {
        let double = rng.random_range(-1.0..1.0) * 10f64.powi(rng.random_range(-40..40) * rng.random_range(0..8));
        for text in [format!("{double}"), format!("{double:e}"), format!("{double:.18E}")] {
            assert_eq!(value(&text).to_f64(), double, "{text}");
            assert_eq!(value(&text), value(&format!(" {text}/1")));
            assert!(Some(value(&text).number()) == text::parse_long(&text).as_ref(), "{text}");
        }
    }
}

#[test]
fn long_products_are_told_apart_by_a_hair_and_tie_in_any_order() {
    let mut factors = (1..3000).map(|at| value(&format!("{at}.{at}e-3"))).collect_vec();
    let product = |factors: &[Value]| factors.iter().product::<Value>();
    let first = product(&factors);
    assert!(matches!(first.0, Repr::Deferred(_)));
    factors.reverse();
    factors[0] = factors[0].times(21);
    factors[9] = &factors[9] / &Value::from(21);
    assert_eq!(product(&factors), first);
    assert_eq!(FxBuildHasher.hash_one(product(&factors)), FxBuildHasher.hash_one(value(&first.to_string())));
    assert!((product(&factors).ln() - factors.iter().map(Value::ln).sum::<f64>()).abs() < 1e-9);
    factors[5] += &value("1e-200");
    assert!(product(&factors) > first && product(&factors) > value(&first.to_string()));
    assert!(Value::ZERO < first && -&first < Value::ZERO);
}

#[test]
fn the_integer_scale_is_the_least() {
    assert_eq!(Value::integer_scale(&[value("4/3"), value("-6"), value("2/5")]), value("15/2"));
    assert_eq!(Value::integer_scale(&[Value::ZERO]), Value::ONE);
}

#[test]
fn logarithms_work_beyond_the_range_of_doubles() {
    assert!((value("1e1000").ln() - 1000.0 * std::f64::consts::LN_10).abs() < 1e-11);
}
