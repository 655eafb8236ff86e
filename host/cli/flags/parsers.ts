import { InvalidArgumentError } from 'commander';

type Parser = (text: string) => number;

function ranged(kind: string, isKind: (value: number) => boolean, least: number, most: number): Parser {
  return (text) => {
    const value = text.trim() === '' ? NaN : Number(text);
    if (isKind(value) && value >= least && value <= most) return value;
    throw new InvalidArgumentError(`Give ${kind} from ${least} to ${most}.`);
  };
}

export const wholeNumber = (least: number, most: number): Parser =>
  ranged('a whole number', Number.isInteger, least, most);

export const realNumber = (least: number, most: number): Parser =>
  ranged('a number', Number.isFinite, least, most);

export const seedNumber = wholeNumber(0, 2 ** 32 - 1);
