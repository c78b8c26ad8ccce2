use std::array::from_fn;

use super::*;

struct Resample<'a>(&'a [i16], Stride, &'a mut Block);

impl Kernel for Resample<'_> {
    #[inline(always)]
    fn run<V: Lanes>(self) {
        V::Register::resample(self.0, self.1, self.2);
    }
}

fn resampled(set: InstructionSet, points: &[i16], stride: Stride) -> [f32; BLOCK] {
    let mut block = Block::SILENT;
    set.run(Resample(points, stride, &mut block));
    block.0
}

#[test]
fn interpolation_follows_a_parabola_exactly() {
    let points: [i16; 100] = from_fn(|index| (index * index) as i16);
    let stride = Stride { fraction: 0, step: Stride::ONE / 4 };
    let expected = from_fn(|frame| 2.0 * (1.0 + frame as f32 / 4.0).powi(2));
    assert_eq!(resampled(InstructionSet::Scalar, &points, stride), expected);
}

#[test]
fn every_instruction_set_interpolates_as_the_scalar_code_does() {
    let mut noise: Vec<i16> = (0..1200_u32).map(|n| (n * n).wrapping_mul(40503) as i16).collect();
    noise[..4].copy_from_slice(&[i16::MIN, i16::MAX, i16::MIN, i16::MIN]);
    // Each whole step is the edge of some path, or near it.
    let edges = (1..16).flat_map(|whole| [-1, 0, 1].map(|off| (whole << Stride::BITS) + off));
    let steps = edges.chain((0..1 << 28).step_by(1_234_567)).chain([(1 << 28) - 1]);
    for step in steps.map(i32::cast_unsigned) {
        for fraction in [0, 0x5A_5A5A, Stride::MASK] {
            let stride = Stride { fraction, step };
            let points = &noise[..stride.reach() + Stride::SLACK];
            let expected = resampled(InstructionSet::Scalar, points, stride);
            for set in InstructionSet::available() {
                for (got, expected) in resampled(set, points, stride).into_iter().zip(expected) {
                    assert!((got - expected).abs() < FULL_SCALE * 2e-6, "{set:?} {stride:?}");
                }
            }
        }
    }
}

#[test]
fn too_few_points_are_not_read() {
    let stride = Stride { fraction: 0, step: Stride::ONE };
    for set in InstructionSet::available() {
        assert_eq!(resampled(set, &[1000; BLOCK], stride), [0.0; BLOCK]);
    }
}
